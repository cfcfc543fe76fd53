// An outer make's modes are obeyed, and its variables are kept from the build's own make.

import { joinWords } from "../../lib/base/shell.ts";
import { outerMakeMode } from "../../lib/tools/outer_make.ts";
import { assertEquals, assertMatch } from "../deps.ts";
import { outputsOf } from "../outputs.ts";
import { BLD, program, type Project, scenario } from "../project.ts";

function underMake(p: Project): Project {
  const recipes = { direct: "", made: "--executor make", clean: "--clean" };
  return p.configure("tool::fflags -DN=1").write({
    "src/main.F90": program("main", "N"),
    "Makefile": Object.entries(recipes)
      .map(([name, options]) => `${name}: ; +${joinWords(BLD)} build ${options}\n`).join(""),
  });
}

scenario("under make -n, -t and -q nothing is built, removed or recorded", async (p) => {
  await underMake(p).sh("make made");
  assertEquals((await p.run(["make", "-q"])).code, 0);
  const before = outputsOf(p);
  p.edit("src/main.F90", "N", "-N");
  assertMatch(await p.sh("make -n direct made clean"), /gfortran -o main\.o/);
  await p.sh("make -t direct made clean; rm -f direct made clean");
  assertEquals((await p.run(["make", "-q"])).code, 1);
  assertEquals(outputsOf(p), before);
  assertEquals(await p.sh("make made >&2; bin/main.exe"), "-1");
});

scenario("make's variables and options do not reach the generated Makefile", async (p) => {
  await underMake(p).sh("make -e -j2 made FFLAGS=-DN=2 FC=false");
  assertEquals((await p.build()).compiled, []);
  assertEquals(await p.sh("bin/main.exe"), "1");
});

scenario("a make that is told to touch files is refused", async (p) => {
  await underMake(p).configure("tool::makeflags -t")
    .fail(/bld\.cfg:2: error: make is given -n, -t or -q/, "--executor", "make");
});

Deno.test("a mode is read from make's options, and not from their values", () => {
  const modes = {
    "kns": "print",
    " -n": "print",
    "--dry-run": "print",
    "t -j4": "touch",
    "nq": "question",
    "s -Otarget --no-print-directory -I include": undefined,
    " -- NAME=n t": undefined,
    "NAME=tnq": undefined,
    "": undefined,
  };
  for (const [flags, mode] of Object.entries(modes)) {
    assertEquals(outerMakeMode(flags), mode, flags);
  }
});
