// The commands about configurations, as a user runs them.

import { assert, assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { Folder, legacy } from "./folder.ts";

const PROGRAM = "program main\nprint *, N\nend program\n";

async function succeeds(folder: Folder, ...args: string[]): Promise<string> {
  const { code, out, err } = await folder.bld(...args);
  assertEquals(code, 0, out + err);
  return out;
}

async function fails(folder: Folder, pattern: RegExp, ...args: string[]): Promise<void> {
  const { code, err } = await folder.bld(...args);
  assertEquals(code, 2, err);
  assertMatch(err, pattern);
}

Deno.test("convert: each syntax leaves a built tree as it is", async () => {
  using folder = new Folder({
    "cfg/bld.cfg": `dest $PWD\ntool::fc gfortran\ntool::fflags::app "-DN=3 - 2"  -I$PWD/src`,
    "src/app/main.F90": PROGRAM,
  });
  await succeeds(folder, "build");
  const stamp = () => Deno.statSync(`${folder.path}/obj/main.o`).ctime;
  const before = stamp();
  for (const [to, name] of [["cfg", "bld.cfg"], ["toml", "bld.toml"], ["ts", "bld.config.ts"]]) {
    folder.write({ [name]: await succeeds(folder, "convert", "--to", to) });
    assert(!folder.read(name).includes(folder.path));
    await succeeds(folder, "build");
    assertEquals(stamp(), before);
  }
});

Deno.test("check: validates, and checks types once it has them", async () => {
  using folder = new Folder({
    "bld.config.ts": `import type { Config } from "./bld.d.ts";
      export default { genInterface: "NONE" } satisfies Config;`,
    "bld.cfg": "dest $HERE\nsrc::gone gone\npp::typo 1",
    "src/main.f90": PROGRAM,
  });
  assertMatch((await folder.bld("check")).err, /types not checked.*\n.*bld init --types/);
  await succeeds(folder, "init", "--types");
  await fails(folder, /deno check[^]*NONE/, "check");
  assertEquals(
    await succeeds(folder, "check", "bld.cfg"),
    "bld.cfg is valid (1 file, 2 warnings)\n",
  );
});

Deno.test("config: shows what is in force, and where it came from", async () => {
  using folder = legacy("tool::fflags -O0\ntool::fflags -O2\ninc more.cfg\nexcl_dep OBJ", {
    "more.cfg": "tool::fflags::app::main -g\nexcl_dep::app USE::mpi",
    "src/app/main.F90": PROGRAM,
  });
  const everything = await succeeds(folder, "config");
  assertMatch(everything, /^tool::fflags +-O2 +# bld.cfg:3\ntool::fflags::app::main +-g +# more/m);
  assertNotMatch(everything, /-O0/);

  const shown = async (subject: string) =>
    JSON.parse(await succeeds(folder, "config", "--json", "--for", subject)).settings
      .filter(({ key }: { key: string }) => /^(pp|exclDep|fflags)$/.test(key))
      .map(({ value, origin }: { value: unknown; origin?: { line: number } }) =>
        `${value} ${origin?.line ?? "default"}`
      );
  assertEquals(await shown("app"), ["false default", "OBJ 5", "USE::mpi 2", "-O2 3"]);
  assertEquals((await shown("src/app/main.F90")).at(-1), "-g 1");
  await fails(folder, /Did you mean 'main.F90'/, "config", "--for", "mian.F90");
  const names = [...Deno.readDirSync(folder.path)].map(({ name }) => name);
  assertEquals(names.sort(), ["bld.cfg", "more.cfg", "src"]);
});

Deno.test("init: a plain project gets a short configuration, only once", async () => {
  using folder = new Folder({ "src/main.f90": "print *, 7\nend\n" });
  await succeeds(folder, "init");
  assertEquals(await folder.values(), { root: "@", fc: "gfortran", fflags: "-O2" });
  assertMatch(await succeeds(folder, "check"), /types checked/);
  await fails(folder, /a configuration already/, "init", "--to", "toml");
  folder.write({ "bld.d.ts": "// mine" });
  await fails(folder, /not written by bld/, "init", "--types");
});

const UNTIDY = {
  "model.f90": `program model
#include "scale.h90"
  use shapes
  interface
    integer function from_c() bind(c)
    end function
  end interface
  include 'common.fi'
  call old(i)
  print '(5i3)', SCALE, sides(), from_c(), i, k
end program\n`,
  "inc/scale.h90": "#define SCALE 1\n",
  "inc/common.fi": "      common /c/ k\n",
  "lib/shapes.f90": "module shapes\ncontains\ninclude 'sides.f90'\nend module\n",
  "lib/sides.f90": "integer function sides()\nsides = 2\nend function\n",
  "my c/from.cc": '#include "from.hpp"\nextern "C" int from_c() { return *new int(THREE); }\n',
  "my c/from.hpp": "#define THREE 3\n",
  "src/old.f": "      SUBROUTINE OLD(I)\n      I = 4\n      END\n",
  "src/start.f": "      BLOCK DATA\n      COMMON /C/ K\n      DATA K /5/\n      END\n",
  "cmake/CMakeFiles/id.c": "int main() { nonsense }\n",
};

for (const syntax of ["ts", "cfg"]) {
  Deno.test(`init: scattered sources in several languages build, as ${syntax}`, async () => {
    using folder = new Folder(UNTIDY);
    await succeeds(folder, "init", "--to", syntax);
    await succeeds(folder, "build");
    assertEquals((await folder.run(`${folder.path}/build/bin/model.exe`)).out, "  1  2  3  4  5\n");
  });
}
