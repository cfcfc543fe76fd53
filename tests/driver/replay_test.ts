// A build goes by the stored plan while the changed files give the same answers, and only then.

import { gistOf } from "../../lib/base/memory/evidence.ts";
import { build, loadConfig } from "../../mod.ts";
import { assertEquals, assertMatch, assertNotEquals } from "../deps.ts";
import { BLD, module, program, type Project, scenario } from "../project.ts";

/** Builds, and tells how: by which plan, and with which sources compiled. */
async function rebuild(p: Project, variables = {}): Promise<string> {
  const started: string[] = [];
  const onEvent = ({ type, step }) =>
    type === "start" && step.kind === "compile" && started.push(step.original.name);
  const env = { ...p.surroundings().env, ...variables };
  const { ok, reusedPlan } = await build(await loadConfig(p.root), { env, onEvent });
  return [reusedPlan ? "stored" : "fresh", ...started.sort(), ...ok ? [] : ["failed"]].join(" ");
}

const SEA = `module sea
#include "depth.h"
integer, parameter :: ksea = DEPTH
contains
integer function tide()
tide = 10
end function
end module`;

scenario(
  "the stored plan serves edits, failures and lost outputs, but no new dependency",
  async (p) => {
    p.configure("tool::fc gfortran\npp 1").write({
      "src/sea.F90": SEA,
      "src/depth.h": "#define DEPTH 1",
      "src/air.f90": module("air", 100),
      "src/main.f90": program("main", "ksea, tide()", "sea"),
    });
    assertEquals(await rebuild(p), "fresh main.f90 sea.F90");
    p.edit("src/sea.F90", "module sea", "! A note\nmodule sea").edit("src/sea.F90", "10", "20");
    assertEquals(await rebuild(p, { UNRELATED: "1" }), "stored sea.F90");
    assertEquals(await rebuild(p.edit("src/depth.h", "1", "2")), "stored main.f90 sea.F90");
    assertEquals(await rebuild(p.remove("bin/main.exe")), "stored");
    assertEquals(await p.sh("bin/main.exe"), "2 20");

    assertEquals(await rebuild(p.edit("src/sea.F90", "20", "(")), "stored sea.F90 failed");
    assertEquals(await rebuild(p), "stored sea.F90 failed");
    assertEquals(await rebuild(p.edit("src/sea.F90", "= (", "= 30")), "stored sea.F90");
    assertEquals(await p.sh("bin/main.exe"), "2 30");

    // Only the pre-processed text shows this.
    p.edit("src/depth.h", "#define DEPTH 2", "use air\n#define DEPTH kair");
    assertEquals(await rebuild(p), "fresh air.f90 main.f90 sea.F90");
    assertEquals(await p.sh("bin/main.exe"), "100 30");
  },
);

scenario("links that are made anew, as by makenemo, do not spoil the stored plan", async (p) => {
  p.configure("tool::fc gfortran\ntarget k.o").write({ "real/k.f90": module("k", 1) });
  const relink = () => p.sh("rm -rf src; mkdir src; ln -s ../real/k.f90 src");
  await relink();
  await rebuild(p);
  await relink();
  assertEquals(await rebuild(p.edit("real/k.f90", "1", "2")), "stored k.f90");
});

scenario("a warning is repeated, with the line that it has now", async (p) => {
  p.configure("tool::fc gfortran\npp 1\ntool::fppflags -P\ntarget k.o\ntarget k.o n.o").write({
    "src/k.F90": "module k\ncharacter(2) :: s = 'a' // 'b'\nend",
    "src/n.f90": module("n", 1),
  });
  await p.build();
  assertMatch((await p.edit("src/n.f90", "1", "2").build()).output, /k\.F90:2: warning/);
  assertMatch((await p.edit("src/k.F90", "\n", "\n\n").build()).output, /k\.F90:3: warning/);
});

Deno.test("the gist of an answer keeps the order of its lines, and not their numbers", () => {
  const gist = (...lines: number[]) => gistOf(lines.map((line, name) => ({ name, line })));
  assertEquals(gist(1, 5), gist(3, 40));
  assertNotEquals(gist(1, 5), gist(5, 1));
  assertNotEquals(gist(1, 5), gist(5, 5));
  assertNotEquals(gist(0), gist(1));
});

/** Enough sources that one edit's records are a small part of them all. */
const NAMES = Array.from({ length: 30 }, (_, i) => `m${i}`);
const MANY = Object.fromEntries(NAMES.map((name, i) => [`src/${name}.f90`, module(name, i)]));
const ALL_OF_MANY = `tool::fc gfortran\ntarget main.exe ${NAMES.join(".o ")}.o`;

scenario("small edits stay in the journal until it has grown, and none is lost", async (p) => {
  p.configure(ALL_OF_MANY);
  await rebuild(p.write({ ...MANY, "src/main.f90": program("main", "km1", "m1") }));
  const folded = p.read(".cache/bld/steps");
  assertEquals(await rebuild(p.write({ "src/m1.f90": module("m1", 5) })), "stored m1.f90 main.f90");
  assertEquals(p.read(".cache/bld/steps"), folded);
  assertEquals(await rebuild(p), "fresh");
  await p.sh("cp -a . ../copy");
  assertMatch((await p.bldIn("../copy", "build")).output, / 30 skipped/);

  for (let value = 6; p.has(".cache/bld/journal"); value++) {
    assertNotEquals(value, 20, "the journal is never folded");
    await rebuild(p.write({ "src/m1.f90": module("m1", value) }));
    assertEquals(await p.sh("bin/main.exe"), `${value}`);
  }
  assertEquals(await rebuild(p, { PATH: `${p.env.PATH}:/none` }), "fresh");
});

scenario("a record that is lost from the journal leaves no user of its module stale", async (p) => {
  p.configure(ALL_OF_MANY);
  await rebuild(p.write({ ...MANY, "src/main.f90": program("main", "km1", "m1") }));
  await rebuild(p.write({ "src/m1.f90": module("m1", 5) }));
  // Its size stays the same, and the older record of m1 comes to light.
  const lines = p.read(".cache/bld/journal").split("\n");
  const damaged = lines.map((line) => line.includes("m1.mod") ? line.replace("bld", "old") : line);
  Deno.writeTextFileSync(p.path(".cache/bld/journal"), damaged.join("\n"));
  await rebuild(p.edit("src/main.f90", "km1", "km1 + 0"));
  await rebuild(p.write({ "src/m1.f90": module("m1", 1) }));
  assertEquals(await p.sh("bin/main.exe"), "1");
});

scenario("a large program that is overwritten in place at once is linked again", async (p) => {
  p.configure("tool::fc gfortran").write({
    "src/main.f90": "program main\ninteger :: a(500000) = 7\nprint *, a(9)\nend",
  });
  await rebuild(p);
  await p.sh(`touch -r bin/main.exe date; sleep 0.02
    printf XXXX | dd of=bin/main.exe conv=notrunc; touch -r date bin/main.exe`);
  await rebuild(p);
  assertEquals(await p.sh("bin/main.exe"), "7");
});

scenario("without leave to call the C library, a build sees the same changes", async (p) => {
  p.configure("tool::fc gfortran");
  await p.write({ "src/k.f90": module("k", 1), "src/main.f90": program("main", "kk", "k") })
    .build();
  const restricted = BLD.toSpliced(3, 0, "--deny-ffi");
  assertMatch((await p.run([...restricted, "build"])).output, /^Up to date/m);
  p.write({ "src/k.f90": module("k", 2) });
  assertMatch((await p.run([...restricted, "build"])).output, /^Built: 2 compiled/m);
  assertEquals(await p.sh("bin/main.exe"), "2");
  assertEquals((await p.build()).compiled, []);
});
