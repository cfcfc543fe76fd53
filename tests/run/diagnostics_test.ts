// A failure names its cause, last and once, and sets the exit status.

import { assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { module, program, type Ran, scenario } from "../project.ts";

/** The lines that open an error. All that follows the first must be errors and their notes. */
function errors({ output }: Ran): string[] {
  const opens = (line: string) => /^(\S.*: )?error: /.test(line);
  const lines = output.trimEnd().split("\n");
  const tail = lines.slice(lines.findIndex(opens)).filter((line) => /^\S/.test(line));
  assertEquals(tail.filter((line) => !opens(line)), [], output);
  return tail;
}

scenario("a missing module: where it is used, where it was sought, the nearest name", async (p) => {
  p.configure("tool::fflags -I$HERE/site")
    .write({ "src/ocean.f90": module("ocean", 1), "src/main.f90": program("main", 1, "ocaen") });
  const ran = await p.fail([/Looked in the sources, and in: .*inc, site/, /Did you mean.*ocean/]);
  assertEquals(ran.code, 1);
  assertEquals(errors(ran), [
    "src/main.f90:2: error: compiling main.f90 failed (status 1)",
    "src/main.f90:2: error: no source defines the module ocaen",
  ]);
});

scenario("a missing header is named once, however many sources it stops", async (p) => {
  p.write({
    "src/h/all.h": '#include "gird.h"',
    "src/h/grid.h": "",
    "src/a.F90": `#include "all.h"\n${module("a", 1)}`,
    "src/b.F90": `#include "all.h"\n${module("b", 1)}`,
  });
  const ran = await p.fail(/Did you mean.*grid\.h/, "-k", "-j2");
  assertEquals(errors(ran).filter((line) => line.includes("cannot find")), [
    "src/h/all.h:1: error: cannot find gird.h",
  ]);
});

scenario(
  "under -j and -k each failure comes once, after all the work that could be done",
  async (p) => {
    p.write({
      "src/bad1.f90": module("bad1", "nonsense1"),
      "src/bad2.f90": module("bad2", "nonsense2"),
      "src/user.f90": module("user", 1, "bad1"),
      "src/good.f90": module("good", 1),
      "src/later.f90": module("later", 1, "good"),
    });
    const ran = await p.fail(/nonsense1/, "-k", "-j4");
    assertEquals(ran.code, 1);
    assertEquals(ran.compiled, ["bad1", "bad2", "good", "later"]);
    assertEquals(errors(ran).sort(), [
      "src/bad1.f90:2: error: compiling bad1.f90 failed (status 1)",
      "src/bad2.f90:2: error: compiling bad2.f90 failed (status 1)",
    ]);
    assertEquals(ran.output.match(/kbad1 = nonsense1/g)?.length, 1);
    assertEquals((await p.fail(/nonsense/, "-j1")).compiled.length, 1);
  },
);

scenario("an error in a pre-processed file names the original's line", async (p) => {
  p.configure("pp 1").write({ "src/m.F90": `#ifdef NO\nx\nx\n#endif\n${module("m", "nonsense")}` });
  assertEquals(errors(await p.fail(/ppsrc\/m\.f90/)), [
    "src/m.F90:6: error: compiling m.F90 failed (status 1)",
  ]);
});

scenario("a failure of the pre-processor is shown", async (p) => {
  p.configure("pp 1").write({ "src/m.F90": `${module("m", 1)}#error no key is set` });
  assertEquals(errors(await p.fail(/no key is set/)), [
    "src/m.F90:4: error: pre-processing m.F90 failed (status 1)",
  ]);
});

scenario("a cycle is spelt out", async (p) => {
  p.write({
    "src/a.f90": module("a", 1, "b"),
    "src/b.f90": module("b", 1, "c"),
    "src/c.f90": module("c", 1, "a"),
  });
  const ran = await p.fail([/a\.f90:2 uses b/, /b\.f90:2 uses c/, /c\.f90:2 uses a/]);
  assertEquals(ran.code, 1);
  assertEquals(errors(ran).length, 1);
  assertEquals(ran.compiled, []);
  assertMatch(ran.output, /cycle: (\w) -> \w -> \w -> \1/);
});

scenario("a module that is defined twice names both files", async (p) => {
  p.write({ "src/a/k.f90": module("k", 1), "src/b/k.f90": module("k", 2) });
  assertMatch((await p.build()).output, /a\/k\.f90: warning: .* also given by .*b\/k\.f90/);
  p.write({ "src/a/k.f90": module("first", 1) + module("k", 1) });
  assertEquals((await p.fail([/module k is defined twice/, /a\/k\.f90/, /b\/k\.f90/])).code, 1);
});

scenario("an undefined symbol names its file, and the line that mends it", async (p) => {
  p.write({
    "src/main.f90": "program main\ncall helper\nend",
    "src/far.f90": "subroutine helper\nend",
  });
  const ran = await p.fail(/src\/far\.f90: error: this file defines helper_/);
  assertEquals(ran.code, 1);
  assertEquals(errors(ran).length, 2);
  await p.configure(/Add to the configuration: (.*)/.exec(ran.output)![1]).build();
});

scenario("a missing tool and an unknown target are faults of usage", async (p) => {
  p.write({ "src/main.f90": program("main", 1), "src/k.f90": module("k", 1) });
  const target = await p.fail(/Did you mean.*main\.exe/, "-t", "mian.exe");
  assertEquals(target.code, 2);
  assertEquals(errors(target).length, 1);
  const tool = await p.configure("tool::fc nofc").fail(/nofc/, "-k", "-t", "main.exe:k.o");
  assertEquals(tool.code, 2);
  assertEquals(errors(tool), ["bld.cfg:2: error: the program 'nofc' (tool::fc) is not on PATH"]);
});

scenario("all the mistakes in a configuration come together", async (p) => {
  const ran = await p.configure("tool::fflgas -O2\ntraget x\ninc nowhere.cfg").fail(/fflags/);
  assertEquals(ran.code, 2);
  assertEquals(errors(ran).map((line) => line.split(": ")[0]).sort(), [
    "bld.cfg:2",
    "bld.cfg:3",
    "bld.cfg:4",
  ]);
});

scenario("a compiler that dies, or writes nothing, is said to", async (p) => {
  p.configure("tool::fc odd").write({ "src/k.f90": module("k", 1) });
  await p.write({ "../tools/odd": "#!/bin/sh\nkill -9 $$" }).fail([/killed by SIGKILL/, /memory/]);
  await p.write({ "../tools/odd": "#!/bin/sh\ntrue" }).fail(/did not write .*tmp\/k\.o/);
});

scenario("a file in the way of an output folder is named, and kept", async (p) => {
  const ran = await p.write({ "src/k.f90": module("k", 1), obj: "mine" }).fail(/project\/obj/);
  assertEquals(ran.code, 1);
  assertEquals(p.read("obj"), "mine\n");
});

scenario("a use that is never compiled is not blamed for another error", async (p) => {
  p.write({ "src/m.F90": "module m\n#ifdef NO\nuse absent\n#endif\nnonsense\nend module" });
  assertNotMatch((await p.fail(/m\.F90:5: error/)).output, /absent/);
});
