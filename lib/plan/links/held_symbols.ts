// Reads the symbols of objects that have been built, and remembers them by content.

import { attempt, makeScratchFolder } from "../../base/disk.ts";
import { quote } from "../../base/shell.ts";
import { readElfSymbols } from "../../scan/object/elf.ts";
import { parseListing } from "../../scan/object/listing.ts";
import {
  type HeldSymbols,
  type ObjectSymbol,
  summariseSymbols,
} from "../../scan/object/symbols.ts";
import { runExpansions } from "../../tools/expansion.ts";
import type { PlanRequest } from "../planner.ts";
import { detach } from "../scanner.ts";

type Means = Pick<PlanRequest, "files" | "memo" | "tools" | "folders" | "jobs">;

/** An object that nothing can read is left out. So is one with no symbols, which may be in disguise. */
export function readHeldSymbols(means: Means, paths: readonly string[]): Map<string, HeldSymbols> {
  const { files, memo } = means;
  const held = new Map<string, HeldSymbols>();
  const keyOf = (path: string) => `object ${files.digest(path)}`;
  const learn = (path: string, symbols: readonly ObjectSymbol[]) => {
    const summary = memo.keep(
      keyOf(path),
      symbols.length > 0 ? detach(summariseSymbols(symbols)) : null,
    );
    if (summary) held.set(path, summary);
  };
  const foreign: string[] = [];
  for (const path of paths) {
    const known = memo.recall<HeldSymbols | null>(keyOf(path));
    if (known) held.set(path, known);
    if (known !== undefined) continue;
    const bytes = attempt(() => files.read(path));
    if (!bytes?.length) continue;
    const symbols = readElfSymbols(bytes);
    if (symbols) learn(path, symbols);
    else foreign.push(path);
  }
  for (const [i, symbols] of askNm(means, foreign).entries()) learn(foreign[i], symbols);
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
