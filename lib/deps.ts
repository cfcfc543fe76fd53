// Every outside import. Full specifiers let `bld` run from a URL, where there is no import map.
//
// An `npm:` specifier that Deno can see slows every start, even behind a dynamic import. So a
// module that leads here is loaded as `await import("./x.ts" as string) as typeof import("./x.ts")`,
// which Deno's analysis skips and its bundler follows. The planner is hidden so too, as Deno would
// otherwise read all of it for a build that has nothing to do.

export * as v from "npm:valibot@1.6.0";
export { globToRegExp } from "npm:deno-std@1.4.0/path/posix/glob_to_regexp.js";
export { parse as parseToml, TomlError } from "npm:smol-toml@1.9.1";

/** The part of `node:fs` that can open a pipe without blocking, which Deno's own API cannot. */
interface Pipes {
  readonly constants: { readonly O_RDWR: number; readonly O_NONBLOCK: number };
  openSync(path: string, flags: number): number;
  readSync(descriptor: number, bytes: Uint8Array): number;
  writeSync(descriptor: number, bytes: Uint8Array): number;
  closeSync(descriptor: number): void;
}

/** On demand, since a bundle would otherwise load it at every start. */
export const loadPipes = (): Promise<Pipes> => import("node:fs");
