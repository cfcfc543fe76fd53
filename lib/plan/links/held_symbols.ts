// Reads the symbols of objects that have been built, and remembers them by content.

import { attempt, discardFolder, makeScratchFolder } from "../../base/disk.ts";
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

const OBJECTS_PER_COMMAND = 200;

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
  for (const [path, symbols] of askListers(means, unread)) {
    const summary = symbols.length > 0 ? detach(summariseSymbols(symbols)) : null;
    memo.keep(keyOf(path), summary);
    if (summary) held.set(path, summary);
  }
  return held;
}

/** For objects in another format than ELF, such as Mach-O or LLVM's bitcode. */
function askListers(means: Means, paths: readonly string[]): Map<string, ObjectSymbol[]> {
  const symbols = new Map<string, ObjectSymbol[]>();
  for (const lister of ["nm", "llvm-nm"]) {
    const unlisted = paths.filter((path) => !symbols.get(path)?.length);
    for (const [path, listed] of askLister(means, lister, unlisted)) symbols.set(path, listed);
  }
  return symbols;
}

// Starting a lister costs far more than listing an object, so one command lists many. It is given
// numbered links, because it puts a file's name before each line, and a path may hold any character.
function askLister(
  { tools, folders, jobs }: Means,
  lister: string,
  paths: readonly string[],
): Map<string, ObjectSymbol[]> {
  if (paths.length === 0) return new Map();
  const scratch = makeScratchFolder(folders.tmp);
  try {
    for (const [i, path] of paths.entries()) Deno.symlinkSync(path, `${scratch}/${i}.o`);
    const batches = Map.groupBy(paths.keys(), (i) => Math.floor(i / OBJECTS_PER_COMMAND));
    const requests = [...batches.values()].map((numbers) => ({
      // It fails if any object is beyond it, but still lists the others.
      command: `{ ${lister} -A -P -g ${numbers.map((i) => `${i}.o`).join(" ")} || :; }`,
      cwd: scratch,
    }));
    const listings = runExpansions(requests, { shell: tools.shell, env: tools.env, jobs, scratch });
    const printed = [...listings];
    // The commands were interrupted, and that is no answer to remember.
    if (printed.length < requests.length) return new Map();
    const lines = printed.join("\n").matchAll(/^(\d+)\.o.*?: (.*)$/gm);
    const prefix = Deno.build.os === "darwin" ? "_" : "";
    const symbols = paths.map((): ObjectSymbol[] => []);
    for (const [, number, line] of lines) {
      symbols[Number(number)].push(...parseListing(line, prefix));
    }
    return new Map(paths.map((path, i) => [path, symbols[i]]));
  } finally {
    discardFolder(scratch);
  }
}
