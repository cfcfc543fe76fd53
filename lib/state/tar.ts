// Runs tar, for archive mode.

import { toText } from "../base/bytes.ts";
import { attempt } from "../base/disk.ts";
import { BldError } from "../base/problem.ts";

/** The second argument is the file that an error names. */
export function tar(...args: string[]): void {
  const result = attempt(() => new Deno.Command("tar", { args }).outputSync());
  if (result?.success) return;
  const notes = [result ? toText(result.stderr).trim() : "Archive mode needs tar on PATH."];
  throw new BldError([{ message: "tar failed", origin: { file: args[1] }, notes }], "build");
}
