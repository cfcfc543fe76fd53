// The release. What is only remembered to save time is dropped when it changes.

export const VERSION = "0.2.0";
