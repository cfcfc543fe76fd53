// Reads the symbols of objects that have been built, and remembers them by content.

import { attempt, makeScratchFolder } from "../../base/disk.ts";
import { quote } from "../../base/shell.ts";
import { parseListing } from "../../scan/object/listing.ts";
import {
  type HeldSymbols,
  type ObjectSymbol,
  summariseSymbols,
} from "../../scan/object/symbols.ts";
import { runExpansions } from "../../tools/expansion.ts";
import type { PlanRequest } from "../planner.ts";
import { detach, Scanner } from "../scanner.ts";

type Means = Pick<PlanRequest, "files" | "memo" | "tools" | "folders" | "jobs">;

/** An object that nothing can read is left out. So is one with no symbols, which may be in disguise. */
export function readHeldSymbols(means: Means, paths: readonly string[]): Map<string, HeldSymbols> {
  const { files, memo } = means;
  const scanner = new Scanner(files, memo);
  const held = new Map<string, HeldSymbols>();
  const keyOf = (path: string) => `listed object ${files.digest(path)}`;
  const unread: string[] = [];
  for (const path of paths) {
    const answer = attempt(() => scanner.ask("objectSymbols", [path]));
    const symbols = answer === "not ELF" ? memo.recall<HeldSymbols | null>(keyOf(path)) : answer;
    if (symbols) held.set(path, symbols);
    if (answer === "not ELF" && symbols === undefined) unread.push(path);
  }
  for (const [i, symbols] of askNm(means, unread).entries()) {
    const summary = symbols.length > 0 ? detach(summariseSymbols(symbols)) : null;
    memo.keep(keyOf(unread[i]), summary);
    if (summary) held.set(unread[i], summary);
  }
  return held;
}

/** For objects in another format than ELF, such as Mach-O or LLVM's bitcode. */
function askNm({ tools, folders, jobs }: Means, paths: readonly string[]): ObjectSymbol[][] {
  if (paths.length === 0) return [];
  const scratch = makeScratchFolder(folders.tmp);
  try {
    const requests = paths.map(quote).map((path) => ({
      command: `{ nm -P -g ${path} || llvm-nm -P -g ${path}; }`,
      cwd: scratch,
    }));
    const listings = runExpansions(requests, { shell: tools.shell, env: tools.env, jobs, scratch });
    const prefix = Deno.build.os === "darwin" ? "_" : "";
    return listings.map((listing) => parseListing(listing ?? "", prefix)).toArray();
  } finally {
    attempt(() => Deno.removeSync(scratch, { recursive: true }));
  }
}
