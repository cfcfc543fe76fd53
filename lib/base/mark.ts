// A mark pairs the name of a file, tool or variable with the digest of its content. It is a string,
// "digest name", so that marks can be compared, put in sets and stored as they are.

/** @internal Made by `markOf` alone. */
export type Mark = string & { readonly brand: "Mark" };

/** `digest` holds no blank. */
export function markOf(digest: string, name: string): Mark {
  return `${digest} ${name}` as Mark;
}

export function digestOf(mark: Mark): string {
  return mark.slice(0, mark.indexOf(" "));
}

export function nameOf(mark: Mark): string {
  return mark.slice(mark.indexOf(" ") + 1);
}

/** Whether stored data holds only strings that can be marks or paths. */
export function areMarks(marks: readonly string[]): boolean {
  return marks.every((mark) => typeof mark === "string" && !mark.includes("\0"));
}
