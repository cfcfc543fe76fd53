// Whole folders on disk: listed, pruned and removed. No link is followed.

import { attempt, remove } from "../../base/disk.ts";

/** All below a folder, hidden or not, by its path from there. A folder comes before what it holds. */
export function* walkTree(top: string, way = ""): Generator<[path: string, entry: Deno.DirEntry]> {
  for (const entry of attempt(() => [...Deno.readDirSync(`${top}/${way}`)]) ?? []) {
    const path = way + entry.name;
    yield [path, entry];
    if (entry.isDirectory) yield* walkTree(top, `${path}/`);
  }
}

/** Removes the folders that hold no file: those below this one, and then itself unless it is a link. */
export function pruneFolders(top: string): void {
  const folders = [...walkTree(top)].filter(([, entry]) => entry.isDirectory);
  for (const [path] of folders.reverse()) remove(`${top}/${path}`);
  if (attempt(() => Deno.lstatSync(top).isDirectory)) remove(top);
}

export function removeTree(path: string): void {
  if (attempt(() => Deno.lstatSync(path))) Deno.removeSync(path, { recursive: true });
}
