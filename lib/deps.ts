// Every outside import. Full specifiers let `bld` run from a URL, where there is no import map.
//
// Before it starts a program, Deno reads every file that the program might import, unless it finds
// the `lazy-dynamic-imports` of deno.json, as from a URL it does not. An `npm:` specifier among
// them slows the start most. So a few doors are written `import("./x.ts" as string)`, which Deno's
// analysis skips and its bundler follows: to each command, to the runner and the planner, to the
// readers of configurations, and to what a build seldom needs, such as advice on a failure. Any other
// import on demand is a plain `import("./x.ts")`.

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
