// A file is removed or replaced only if a step is known to have written that very file.

import { assert, assertEquals, assertFalse, assertMatch, assertNotMatch } from "../deps.ts";
import { bothBackEnds, module, program, scenario } from "../project.ts";

const MODEL = {
  "src/h/n.inc": "integer, parameter :: n = 1",
  "src/main.f90": "program main\ninclude 'n.inc'\nprint *, n\nend",
};
const NO_LINK = "tool::fc gfortran\ntarget main.o";

bothBackEnds(
  "an edited copy is moved aside, and a header that is moved onto it stays",
  async (p) => {
    await p.configure(NO_LINK).write(MODEL).build();
    const { output } = await p.edit("inc/n.inc", "1", "2").build();
    assertMatch(output, /inc\/n\.inc: warning: .*\n.*moved to \.bld-kept\/n\.inc/);
    assertMatch(p.read("inc/.bld-kept/n.inc"), /n = 2/);
    assertMatch(p.read("inc/n.inc"), /n = 1/);

    await p.sh("mv src/h/n.inc inc");
    await p.build();
    await p.bld("clean");
    assertMatch(p.read("inc/n.inc"), /n = 1/);
    assertFalse(p.has("obj/main.o"));
  },
);

bothBackEnds(
  "files that no build made, and that have an output's name, stop the build",
  async (p) => {
    p.write({ ...MODEL, "inc/n.inc": MODEL["src/h/n.inc"], "bin/main.exe": "#!/bin/sh" });
    await p.fail([
      /would overwrite this file, which bld did not make/,
      /inc\/n\.inc/,
      /bin\/main\.exe/,
    ]);
    assertEquals(p.read("bin/main.exe"), "#!/bin/sh\n");
  },
);

scenario("once the records are lost, only what comes out otherwise is kept aside", async (p) => {
  await p.configure(NO_LINK).write(MODEL).build();
  await p.remove(".cache").edit("src/main.f90", "*, n", "*, -n").build();
  assertEquals(await p.sh("find . -path '*/.bld-kept/*'"), "./obj/.bld-kept/main.o");
});

scenario(
  "a copied tree is up to date, unless a result names the old root, and is cleaned",
  async (p) => {
    const files = { "src/k.f90": module("k", 1), "src/main.f90": program("main", "kk", "k") };
    await p.configure("target main.o").write(files).build();
    await p.sh("cp -r . ../copy; echo 'dir::root $HERE' >> ../copy/bld.cfg");
    // The message of a failed PRINT names the source.
    const { compiled, output } = await p.build("../copy");
    assertEquals(compiled, ["main"]);
    assertNotMatch(output, /warning/);
    await p.build("--clean", "../copy");
    assertFalse(p.has("../copy/obj"));
  },
);

scenario(
  "what make has built by itself is cleaned, but not a file that took its place",
  async (p) => {
    await p.configure(NO_LINK).write(MODEL).bld("makefile");
    await p.sh("make -s -C bld; mv src/h/n.inc inc");
    await p.bld("clean");
    assertFalse(p.has("obj/main.o"));
    assertFalse(p.has(".cache"));
    assert(p.has("inc/n.inc"));
  },
);

bothBackEnds("a template that its generator writes over is put back", async (p) => {
  p.configure("generate::in:f90 cpp -P $HERE/common.txt");
  await p.write({ "common.txt": "other", "src/main.in": program("main", 1) })
    .fail(/main\.in: error: the command wrote over this file/);
  assertEquals(p.read("src/main.in"), program("main", 1));
});

scenario("a library that is no target now goes with a source that it holds", async (p) => {
  const files = { "src/a.f90": module("a", 1), "src/b.f90": module("b", 1) };
  await p.configure("tool::fc gfortran").write(files).build();
  await p.build("-t", "a.o");
  assert(p.has("lib/libfcm_default.a"));
  await p.remove("src/b.f90").build("-t", "a.o");
  assertFalse(p.has("lib/libfcm_default.a"));
});

scenario("a copy that was written over by its original, now gone, is named and kept", async (p) => {
  await p.configure(NO_LINK).write(MODEL).build();
  await p.sh("cp src/h/n.inc inc; rm src/h/n.inc");
  await p.fail(/no source gives n\.inc.*\n.*if it is meant to be there/);
  await p.configure(`${NO_LINK}\nexcl_dep INC::n.inc`).build();
  await p.bld("clean");
  assert(p.has("inc/n.inc"));
});
