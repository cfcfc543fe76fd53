// The generated Makefile, run by make alone, and `--executor make`.

import { assert, assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { module, program, type Project, scenario } from "../project.ts";

/** All that a Makefile's recipes, and the tests' own tools, may ask of `PATH`. */
const ON_PATH = "make gfortran gcc cpp as ld ar sh cat chmod cmp dirname mkdir mv rm touch";

async function generate(p: Project, config = "bld.cfg"): Promise<void> {
  const { code, output } = await p.bld("makefile", config);
  assertEquals(code, 0, output);
}

/** Runs make with neither Deno nor `bld` in reach. */
async function make(p: Project, folder = "bld") {
  await p.sh(`test -d ../bare || for tool in ${ON_PATH}; do
    mkdir -p ../bare; ln -s "$(command -v $tool)" ../bare; done`);
  const path = `PATH=${p.top}/tools:${p.top}/bare`;
  return await p.run(["env", path, "make", "-s", "-j", "4", "-C", folder]);
}

async function compiledByMake(p: Project, folder?: string): Promise<string[]> {
  const { code, output, compiled } = await make(p, folder);
  assertEquals(code, 0, output);
  assertNotMatch(output, /warning|Circular/);
  return compiled;
}

const MODEL = {
  "src/h/n.h": "#define N 1",
  "src/sea/sea.F90": `
    #include "n.h"
    module sea
      integer, parameter :: depth = N
    contains
      integer function tide()
        tide = 10
      end function
    end module`,
  "src/ice/ice.F90": module("ice", "depth + M", "sea"),
  "src/air/air.f90": module("air", 100),
  "src/air/wind.c": '#include "n.h"\nint wind_(void) { return N; }',
  "src/app/main.f90":
    "program main\nuse ice\nuse air\ninteger wind\nprint *, kice, tide(), kair, wind()\nend",
};
const SETTINGS = "pp::sea 1\nexe_dep\ntool::fppkeys M=0";

scenario("make alone builds, and rebuilds what an edit reaches and no more", async (p) => {
  await generate(p.configure(SETTINGS).write(MODEL));
  assert(!p.has("obj") && !p.has("ppsrc"));
  assertEquals(await compiledByMake(p), ["air", "ice", "main", "sea", "wind"]);
  assertEquals(await p.sh("bin/main.exe"), "1 10 100 1");
  assertEquals(await compiledByMake(p), []);

  assertEquals(await compiledByMake(p.edit("src/sea/sea.F90", "= 10", "= 20")), ["sea"]);
  assertEquals(await compiledByMake(p), []);
  assertEquals(await compiledByMake(p.edit("src/h/n.h", "1", "2")), ["ice", "main", "sea", "wind"]);
  assertEquals(await p.sh("bin/main.exe"), "2 20 100 2");
});

scenario("once written again, it rebuilds only what new flags reach", async (p) => {
  await generate(p.configure(SETTINGS).write(MODEL));
  await compiledByMake(p);
  await generate(p);
  assertEquals(await compiledByMake(p), []);
  await generate(p.configure(`${SETTINGS}\ntool::fflags::air -O1\ntool::fppkeys::ice M=5`));
  assertEquals(await compiledByMake(p), ["air", "ice", "main"]);
  assertEquals(await p.sh("bin/main.exe"), "6 10 100 1");
});

scenario("a failed compile and a deleted source never leave an old program standing", async (p) => {
  await generate(p.configure(SETTINGS).write(MODEL));
  await compiledByMake(p);
  p.edit("src/air/air.f90", "100", "nonsense");
  assertEquals((await make(p)).code, 2);
  assertEquals((await make(p)).code, 2);
  assertMatch((await make(p.remove("src/air/air.f90"))).output, /No rule .*air\.f90/);
  await generate(p);
  assertMatch((await make(p)).output, /Cannot open module file .air\.mod/);
});

scenario("once written again, it restores module files that were deleted", async (p) => {
  await generate(p.configure(SETTINGS).write(MODEL));
  await compiledByMake(p);
  await generate(p.remove("inc").edit("src/app/main.f90", "kair,", "-kair,"));
  await compiledByMake(p);
  assertEquals(await p.sh("bin/main.exe"), "1 10 -100 1");
});

scenario("paths may hold spaces, dollars, hashes, quotes, commas and brackets", async (p) => {
  const odd = `a b$c#d'e"f,g(h)é&`;
  p.write({
    [`${odd}/bld.config.ts`]: `export default {
      fc: "spy gfortran", pp: true, targets: ${JSON.stringify([`${odd}.exe`, `${odd}.sh`])} };`,
    [`${odd}/src/${odd}/${odd}.F90`]: `#include "n$ #.h"\n${program("main", "ksea + N", "sea")}`,
    [`${odd}/src/${odd}/${odd}.sh`]: "echo 3",
    [`${odd}/src/x y/n$ #.h`]: "#define N 1",
    [`${odd}/src/x y/-sea.F90`]: module("sea", 1),
  });
  await generate(p, odd);
  assertEquals((await compiledByMake(p, `${odd}/bld`)).length, 2);
  assertEquals(await p.sh('for each in */bin/a*; do "$each"; done'), "2 3");
  assertEquals(await compiledByMake(p, `${odd}/bld`), []);
});

scenario("a path that make cannot express is refused by name", async (p) => {
  for (const folder of ["a:b", "a;b", "a%b", "a*b"]) {
    const { code, output } = await p.write({ [`src/${folder}/sea.f90`]: module("sea", 1) }).bld(
      "makefile",
    );
    assert(code !== 0 && output.includes(`src/${folder}/sea.f90`), output);
    assert(!p.has("bld/Makefile"));
    p.remove("src");
  }
});

scenario("targets may be named as make's own are", async (p) => {
  p.configure("exe_name::a FORCE\nexe_name::b Makefile\nexe_name::c all\nexe_name::d include");
  for (const name of "abcd") p.write({ [`src/${name}.f90`]: program(name, 1) });
  await generate(p);
  assertEquals(await compiledByMake(p), [..."abcd"]);
  assertEquals(await p.sh("LC_ALL=C ls -I fcm_env.ksh bin"), "FORCE Makefile all include");
});

scenario("someone else's Makefile is never overwritten", async (p) => {
  p.write({ "src/sea.f90": module("sea", 1), "bld/Makefile": "mine:" });
  assertMatch((await p.bld("makefile")).output, /bld\/Makefile.*did not write/s);
  await p.fail(/did not write/, "--executor", "make");
  await p.build("-f");
  assertEquals(p.read("bld/Makefile"), "mine:\n");
});

scenario("make's tools, folders and suffixes are honoured", async (p) => {
  p.write(MODEL).configure(`
    ${SETTINGS}
    tool::make spy make
    tool::makeflags -r
    tool::make_silent --quiet
    tool::make_job --jobs
    dir::bld $HERE/x/rules
    dir::done $HERE/x/marks
    dir::flags $HERE/x/commands
    outfile_ext::mk .rules
    outfile_ext::done .ok
    outfile_ext::idone .iok
    outfile_ext::flags .cmd
  `);
  const call = async (...args: string[]) =>
    (await p.build("--executor", "make", ...args)).commands[0];
  assertMatch(
    (await p.build("--executor", "make", "-j", "3")).commands.join("\n"),
    /^make -r --quiet --jobs 3 /m,
  );
  assertMatch(await call("-j", "2", "-v", "2"), /^make -r --jobs 2 /);
  const files = [
    "rules/package__sea.rules",
    "marks/sea.o.ok",
    "marks/n.h.iok",
    "commands/obj__sea.o.cmd",
  ];
  assertEquals(files.filter((file) => !p.has(`x/${file}`)), []);
  assertEquals(["bld", "done", "flags"].filter((folder) => p.has(folder)), []);
});

scenario("the two back ends can take turns in one tree", async (p) => {
  await p.configure(SETTINGS).write(MODEL).build("--executor", "make");
  assertEquals((await p.build()).compiled, []);
  await p.edit("src/air/air.f90", "100", "200").build();
  await p.edit("src/air/air.f90", "200", "100").build("--executor", "make");
  assertEquals(await p.sh("bin/main.exe"), "1 10 100 1");
  await compiledByMake(p.edit("src/air/air.f90", "100", "300"));
  await p.edit("src/air/air.f90", "300", "100").build();
  assertEquals(await p.sh("bin/main.exe"), "1 10 100 1");
});
