// Every outside import. Full specifiers let `bld` run from a URL, where there is no import map.
//
// An `npm:` specifier that Deno can see slows every start, even behind a dynamic import. So a
// module that leads here is loaded as `await import("./x.ts" as string) as typeof import("./x.ts")`,
// which Deno's analysis skips and its bundler follows.

export * as v from "npm:valibot@1.6.0";
export { parse as parseToml, TomlError } from "npm:smol-toml@1.9.1";
export * as pipes from "node:fs";
