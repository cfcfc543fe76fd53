// A build goes by the stored plan while the changed files give the same answers, and only then.

import { gistOf } from "../../lib/base/memory/evidence.ts";
import { build, loadConfig } from "../../mod.ts";
import { assertEquals, assertMatch, assertNotEquals } from "../deps.ts";
import { module, program, type Project, scenario } from "../project.ts";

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
