// Any model, printed in any syntax, reads back equal; and what is printed is worth keeping.

import { splitWords } from "../../lib/base/shell.ts";
import {
  type Declaration,
  DECLARATIONS,
  FOLDERS,
  type Key,
  OUTPUT_SUFFIXES,
  type OutputType,
  TYPE_FLAGS,
} from "../../lib/config/declarations.ts";
import * as model from "../../lib/config/model.ts";
import { printConfig } from "../../lib/config/print/print.ts";
import { FILE_NAMES, type Syntax } from "../../lib/config/syntax.ts";
import { renderTypes } from "../../lib/config/typed/types.ts";
import { assertEquals, assertThrows, fc } from "../deps.ts";
import { Folder, legacy } from "./folder.ts";

const one = fc.constantFrom;
const joined = (pieces: string[], minLength = 0) =>
  fc.array(one(...pieces), { minLength, maxLength: 6 }).map((each: string[]) => each.join(""));
const AWKWARD = [
  "a",
  "é",
  "%",
  "%{",
  "{A}",
  "$",
  "$$",
  "$HERE",
  "#",
  "~",
  "\\",
  "'",
  '"',
  "`",
  "=",
];

function configs(base: string) {
  const word = joined(AWKWARD, 1);
  const name = one("a", "B", "0", "a.F90", "constructor", "packages", "é'\"");
  const pkg = fc.array(name, { minLength: 1, maxLength: 3 }).map((all: string[]) => all.join("/"));
  const path = fc.tuple(
    one(base, `${base}-2`, "/opt"),
    fc.array(joined([...AWKWARD, " "], 1), {
      maxLength: 2,
    }),
  ).map((parts: string[][]) => parts.flat().join("/"));
  const list = (item: unknown, minLength = 0) => fc.array(item, { minLength, maxLength: 3 });
  const scopes = {
    "none": one(""),
    "package": fc.oneof(one(""), pkg),
    "program": one("", "a.exe", "__proto__"),
    "new package": pkg,
    "file": pkg,
    "source name": fc.oneof(name, one("__proto__")),
    "extension": one("f90", "F90", "toString"),
    "dependency": one("toml-f", "M_CLI2"),
    "named rule": one("grid", "a.b"),
    "rule": one("fypp:f90", "h.in:h"),
    "output": one(...Object.keys(OUTPUT_SUFFIXES)),
    "folder": one(...Object.keys(FOLDERS)),
  };
  const shell = joined([
    ...AWKWARD,
    " ",
    " ",
    "\t",
    " -O2",
    ` -I${base}`,
    base,
    " -".padEnd(50, "x"),
  ]);
  const flags = list(one(...TYPE_FLAGS)).map((all: string[]) => all.join("::"));
  const values: Record<string, unknown> = {
    flag: fc.boolean(),
    text: joined([...AWKWARD, " "]),
    shell,
    path,
    words: list(word),
    paths: list(path, 1),
    exclDep: list(fc.oneof(one("OBJ"), word.map((each: string) => `USE::${each}`))),
    dep: list(word.map((each: string) => `H::${each}`)),
    srcType: flags,
    infileExt: flags,
    cacheSize: one("5G", "10M"),
  };
  const entryOf = (key: Key) => {
    const { type, scope, choices, default: usual }: Declaration = DECLARATIONS[key];
    const value = choices ? one(...choices) : values[key] ?? values[type];
    return fc.record({
      key: one(key),
      scope: scopes[scope],
      value: usual === undefined ? value : fc.oneof(value, value, one(usual)),
      origin: one({ file: base }),
    });
  };
  const keys = [...Object.keys(DECLARATIONS), ...Array(8).fill(["fflags", "pp", "exeDep"]).flat()];
  const entries = fc.array(fc.oneof(...keys.map(entryOf)), { maxLength: 60, size: "max" });
  return fc.tuple(entryOf("root"), entries).map((all: unknown[]) => ({
    file: `${base}/bld.toml`,
    entries: all.flat(),
  }));
}

/** What a build would take from `config` for the key and scope of `entry`. */
function meaning(config: model.Config, { key, scope }: model.Entry): unknown {
  const { type, scope: kind }: Declaration = DECLARATIONS[key];
  const entries = model.scopes(config, key).get(scope) ?? [];
  const words = entries.flatMap(({ value }) =>
    key === "exeDep" && String(value) === "" ? "/" : value
  );
  if (key === "use") return words;
  if (type === "words" || type === "paths") {
    return [kind === "program" && scope && entries.length > 0, ...new Set(words)];
  }
  if (key === "dir") return model.foldersOf(config)[scope as "bin"];
  if (key === "outfileExt") return model.suffixOf(config, scope as OutputType);
  const [, pkg, file] = /^(?:(.*)\/)?(.*)$/.exec(scope)!;
  const within = kind === "package" && scope ? model.scopesOf(pkg ?? "", file) : [scope];
  const value = model.text(config, key as model.TextKey, within);
  if (type !== "shell") return value;
  const isLiteral = !value.replaceAll("$$", "").includes("$");
  return isLiteral && splitWords(value.replaceAll("$$", "$")) || value.trimStart();
}

for (const [syntax, numRuns] of [["cfg", 400], ["toml", 400], ["ts", 40]] as const) {
  Deno.test(`any model reads back equal from ${syntax}`, async () => {
    using folder = new Folder();
    const readsBack = async (config: model.Config) => {
      const text = printConfig(config, syntax, folder.path);
      folder.write({ [FILE_NAMES[syntax]]: text });
      const back = await folder.load(undefined, { withDependencies: false });
      for (const entry of [...config.entries, ...back.entries]) {
        assertEquals(meaning(back, entry), meaning(config, entry), `${entry.key} in\n${text}`);
      }
    };
    await fc.assert(fc.asyncProperty(configs(folder.path), readsBack), { seed: 1, numRuns });
  });
}

Deno.test("printed TypeScript is formatted, and has the right types", async () => {
  using folder = new Folder({ "bld.d.ts": renderTypes() });
  const samples = await fc.sample(configs(folder.path), { seed: 2, numRuns: 60 });
  for (const [i, config] of samples.entries()) {
    // Under these two keys TypeScript widens literals, whatever the type says.
    const text = printConfig(config, "ts", folder.path).replace(
      /constructor|toString/g,
      (name) => name.toUpperCase(),
    );
    folder.write({ [`${i}.ts`]: text });
  }
  for (const { code, err } of [await folder.deno("fmt", "--check"), await folder.deno("check")]) {
    assertEquals(code, 0, err);
  }
});

const EXPECTED: Record<Syntax, string> = {
  ts: `import type { Config } from "./bld.d.ts";

export default {
  exeDep: "all",
  exclDep: ["USE::mpi", "H::mpif.h"],
  fc: "f90",
  fflags: ["-O2", "-I%{HERE}/ext", "-DN=3 - 2"],
  ldflags: "\`nf-config --flibs\`",
  packages: {
    ocean: {
      src: "code/ocean",
      pp: true,
      packages: {
        ice: { pp: false },
      },
    },
  },
} satisfies Config;
`,
  toml: `exeDep = "all"
exclDep = ["USE::mpi", "H::mpif.h"]
fc = "f90"
fflags = ["-O2", "-I%{HERE}/ext", "-DN=3 - 2"]
ldflags = "\`nf-config --flibs\`"

[packages.ocean]
src = "code/ocean"
pp = true

[packages."ocean/ice"]
pp = false
`,
  cfg: `cfg::type     bld
cfg::version  1.0

dir::root  $HERE

src::ocean  $HERE/code/ocean

pp::ocean       1
pp::ocean::ice  0
exe_dep

excl_dep  USE::mpi
excl_dep  H::mpif.h

tool::fc       f90
tool::fflags   -O2 -I$HERE/ext '-DN=3 - 2'
tool::ldflags  \`nf-config --flibs\`
`,
};

Deno.test("defaults are left out and paths are relative", async () => {
  using folder = legacy(`search_src 1
    dir::bin $PWD/bin
    src::ocean $PWD/code/ocean
    pp::ocean 1
    pp::ocean::ice 0
    pp::land 0
    exe_dep
    excl_dep use::mpi
    excl_dep h::mpif.h
    outfile_ext::mod .mod
    tool::ar ar
    tool::fc f90
    tool::fflags -O0
    tool::fflags -O2   -I$PWD/ext "-DN=3 - 2"
    tool::ldflags \`nf-config --flibs\``);
  for (const [syntax, expected] of Object.entries(EXPECTED)) {
    assertEquals(printConfig(await folder.load(), syntax as Syntax, folder.path), expected);
  }
});

Deno.test("a default that may undo a used build's setting is kept", async () => {
  using folder = legacy("use base\nsearch_src 1\ntool::ar ar");
  assertEquals(
    printConfig(await folder.load(), "toml", folder.path),
    'use = ["base"]\nar = "ar"\n',
  );
});

Deno.test("what a bld.cfg cannot say is refused", async () => {
  using folder = new Folder({ "bld.toml": 'packages."my app".pp = true' });
  const config = await folder.load(undefined, { withDependencies: false });
  assertThrows(() => printConfig(config, "cfg", folder.path), Error, "'my app' cannot be written");
});
