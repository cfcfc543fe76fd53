// Reading a bld.config.ts and a bld.toml.

import { assertEquals, assertMatch } from "../deps.ts";
import { Folder } from "./folder.ts";

const code = (text: string, files = {}) =>
  new Folder({ "bld.config.ts": `export default ${text}`, ...files });

Deno.test("typed: both syntaxes give the same model", async () => {
  using folder = code(
    `{
      dir: { bin: "../bin", obj: undefined },
      fflags: ["-DN=3 - 2", "$ORIGIN", "-I%{HERE}/inc"],
      ldflags: "$(LIBS) '%%{x}'",
      exeDep: "all",
      exeName: { constructor: "c" },
      infileExt: { h90: ["CPP", "INCLUDE"] },
      programs: { "a.exe": { blockData: ["b.o"] } },
      packages: { a: { src: "code", packages: { "b/c.F90": { dep: ["OBJ::x.o"] } } } },
    }`,
    {
      "bld.toml": `dir.bin = "../bin"
        fflags = ["-DN=3 - 2", "$ORIGIN", "-I%{HERE}/inc"]
        ldflags = "$(LIBS) '%%{x}'"
        exeDep = "all"
        exeName.constructor = "c"
        infileExt.h90 = ["CPP", "INCLUDE"]
        programs."a.exe".blockData = ["b.o"]
        packages.a.src = "code"
        packages."a/b/c.F90".dep = ["OBJ::x.o"]`,
    },
  );
  for (const name of ["bld.config.ts", "bld.toml"]) {
    assertEquals(await folder.values(`${folder.path}/${name}`, { cwd: "/" }), {
      root: "@",
      "dir bin": folder.path.replace(/[^/]*$/, "bin"),
      fflags: "'-DN=3 - 2' '$$ORIGIN' -I@/inc",
      ldflags: "$(LIBS) '%{x}'",
      exeDep: [],
      "exeName constructor": "c",
      "infileExt h90": "CPP::INCLUDE",
      "blockData a.exe": ["b.o"],
      "src a": "@/code",
      "dep a/b/c.F90": ["OBJ::x.o"],
    });
  }
});

Deno.test("typed: options add to those around them, whatever the order", async () => {
  using folder = code(
    `{
      extends: "base.toml",
      packages: { "a/b.F90": { fflags: { add: "-c" } }, "a/b": { fflags: { add: ["-b"] } } },
      fflags: { add: ["-top"] },
      fppflags: { add: "-C" },
    }`,
    { "base.toml": 'fflags = "-base"\npackages.a.fflags.add = "-a"' },
  );
  assertEquals(await folder.values(), {
    root: "@",
    fflags: "-base -top",
    "fflags a": "-base -top -a",
    "fflags a/b": "-base -top -a -b",
    "fflags a/b.F90": "-base -top -a -b -c",
    fppflags: "-P -traditional -C",
  });
});

Deno.test("typed: options add to those of a used build", async () => {
  using folder = code(`{ use: ["base"], fflags: { add: "-g" } }`, {
    "base/bld.cfg": "dest $HERE\ntool::fflags -O2",
    "base/obj/a.o": "",
  });
  assertEquals((await folder.values()).fflags, "-O2 -g");
});

Deno.test("typed: a site's legacy file and its variables stay in use", async () => {
  using folder = code(
    `{ extends: "arch.fcm", root: "%{WORK}/out", fc: "%{FC}", fflags: ["%{FLAGS}", "-g"], ld: "%FC" }`,
    { "arch.fcm": "%FC mpif90\n%FLAGS -O2 -r8\ntool::ar sxar" },
  );
  assertEquals(await folder.values(undefined, { env: { WORK: "/work" } }), {
    root: "/work/out",
    ar: "sxar",
    fc: "mpif90",
    fflags: "-O2 -r8 -g",
    ld: "%FC",
  });
  assertMatch(folder.warnings.join(), /%FC is not expanded.*Write %\{FC\}/);
});

Deno.test("typed: a function is given the environment and the profile", async () => {
  using folder = code("async ({ env, profile }) => ({ fc: env.FC, name: profile, cc: env.CC })");
  const values = await folder.values(undefined, { env: { FC: "ifx" }, profile: "debug" });
  assertEquals(values, { root: "@", fc: "ifx", name: "debug" });
  folder.write({ "bld.toml": "" });
  await folder.load("bld.toml", { profile: "debug" });
  assertMatch(folder.warnings.join(), /no profile 'debug', so --profile is ignored/);
});

Deno.test("typed: edits are seen, also in imported files", async () => {
  using folder = new Folder();
  for (const word of ["a", "b", "c"]) {
    folder.write({
      "é #%/site.ts": `export const fc: string = "${word}";`,
      "é #%/bld.config.ts": `import type { Config } from "./bld.d.ts";
        import { fc } from "./site.ts";
        export default { fc, cc: "${word}" } satisfies Config;`,
    });
    assertEquals(await folder.values("é #%"), { root: "@/é #%", fc: word, cc: word });
  }
});

Deno.test("typed: errors give the line, the key's path and the nearest name", async () => {
  using folder = code(`{
    tragets: ["a"],
    pp: "yes", // fc: 1
    packages: {
      "a/b": { fc: "ifort", fflags: ["-g", 2] },
      c: {
        exclDep: ["USES::x"],
        fflags: { ad: "-g" },
      },
    },
    src: "code",
    dir: { bin: "$WORK/bin" },
    programs: { x: { exeDep: [] } },
    fc: "%{FC}",
  }`);
  assertEquals((await folder.errors()).map((error) => error.replace("bld.config.ts:", "")), [
    "2: tragets: unknown key | Did you mean 'targets'?",
    "3: pp: expected true or false, but got the string 'yes'",
    '5: packages["a/b"].fc: unknown key | fc cannot be set for one package: move it to the top level.',
    '5: packages["a/b"].fflags[1]: expected a string, but got 2',
    "8: packages.c.fflags.ad: unknown key | Did you mean 'add'?",
    "11: src: unknown key | src belongs to a package or a file: move it under 'packages'.",
    "7: packages.c.exclDep: unknown dependency type 'USES' | Did you mean 'USE'? | " +
    "Choose from USE, INTERFACE, INC, H, OBJ, EXE.",
    "12: dir.bin: $WORK is not expanded in a path | Write %{WORK}.",
    "13: programs.x.exeDep: a program's list cannot be empty | " +
    "Give exeDep only to the programs that need it.",
    "14: fc: %{FC} is neither a variable of an extended file nor in the environment",
  ]);
});

Deno.test("typed: TOML values keep their lines", async () => {
  using folder = new Folder({
    "bld.toml": `targets = [
        "a", # fc = "x"
      ]
      dir = { bin = "b" }
      [packages."a/b"]
      pp = true
      fflags.add = "-g"`,
  });
  const { entries } = await folder.load();
  assertEquals(entries.map(({ origin }) => origin.line), [undefined, 1, 4, 6, 7]);
});

const FAILURES: [file: string, text: string, error: RegExp][] = [
  ["a.ts", "export default {\n  fc: 'a'\n  cc: 'b' }", /^a.ts:3: .*Expected ','/],
  ["a.ts", "\nthrow new Error('no site');", /^a.ts:2: no site$/],
  ["a.ts", "export default () => {\n\n  return missing;\n}", /^a.ts:3: missing is not defined$/],
  ["a.ts", "import './gone.ts';", /^a.ts(:1)?: Module not found.*gone.ts/],
  ["a.ts", "export const config = {};", /exports no configuration/],
  ["a.ts", "export default null;", /expected an object of keys and values, but got null/],
  ["a.ts", "export default { fc: () => 'f' };", /^a.ts.*a function/],
  ["a.toml", "\nfc = gfortran", /^a.toml:2: invalid TOML.*between quotes/],
  ["a.toml", 'fc = "a"\nfc = "b"', /^a.toml:2: invalid TOML.*already defined/],
  ["a.toml", 'fflags = """\n-g\n-O"""', /^a.toml:1: fflags: a line break/],
  ["a.toml", 'extends = "gone.fcm"', /^a.toml:1: cannot read gone.fcm: No such file/],
];

for (const [file, text, error] of FAILURES) {
  Deno.test(`typed: reports ${JSON.stringify(text)}`, async () => {
    using folder = new Folder({ [file]: text });
    await folder.refuses(error, file);
  });
}
