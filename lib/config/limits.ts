// Limits on a configuration: far above real use, and low enough that a runaway is refused at once.

export const LIMITS = {
  /** Bytes in all the files of one configuration, each counted whenever it is read. */
  bytes: 16 << 20,
  /** Files read, each counted whenever it is read. */
  files: 1000,
  /** Files, variables or packages inside one another. */
  depth: 64,
  declarations: 200_000,
  /** Characters in the name of a package, or in the keys that lead to a value. */
  name: 1000,
  /** Characters in one value, once expanded. */
  value: 1 << 20,
  /** Characters in all values, once expanded. */
  expansion: 16 << 20,
  /** Errors, or warnings, shown. */
  problems: 50,
} as const;
