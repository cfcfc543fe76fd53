// Frees a printed configuration from the folder that it lies in, so that the project can move.

import { dirname, isInside, relative } from "../../base/path.ts";
import { locate } from "../paths.ts";

/** `path` from `base`, unless the two have no more in common than a folder such as /home. */
export function relativeIfNear(base: string, path: string): string {
  let shared = base;
  while (!isInside(shared, path)) shared = dirname(shared);
  const way = relative(base, path);
  const isNear = shared === base || dirname(shared) !== "/";
  return isNear && locate(base, way) === path ? way : path;
}

/** `text` with `here` wherever a path in it starts with `base`, and the rest passed to `escape`. */
export function replaceBaseFolder(
  text: string,
  base: string,
  here: string,
  escape: (piece: string) => string,
): string {
  const start = String.raw`(?<=(?:^|[\s'"=,:])(?:-[A-Za-z]{1,12})?)`;
  const pattern = new RegExp(String.raw`${start}${RegExp.escape(base)}(?=$|[\s/'",:])`);
  return (base === "/" ? [text] : text.split(pattern)).map(escape).join(here);
}
