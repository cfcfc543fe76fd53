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
    "bld.cfg": "dest $HERE\ntool::fc gfortran\nsrc::gone gone\npp::typo 1",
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
