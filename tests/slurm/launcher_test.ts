// Builds through `srun`. These run under `deno task slurm` only, never on a cluster of the site's.

import { assert, assertEquals, assertMatch, assertNotEquals } from "../deps.ts";
import { BLD, module, program, Project } from "../project.ts";
import { example } from "../shipping/manual.ts";
import { copyExamples, withBld } from "../shipping/stage.ts";

const LAUNCHER = ["--launcher", "srun -N1 -n1 --exact"];

/** Notes where a tool runs. A compile of `a` or `b` waits for the other, so that they overlap. */
const WHERE = `
  #!/bin/sh
  notes=$(dirname "$0")
  echo "\${SLURM_STEP_ID:+$SLURMD_NODENAME} $*" >> "$notes/places"
  case $* in *" -c "*/[ab].[fF]90)
    echo $$ >> "$notes/pids"
    for i in $(seq 600); do [ "$(wc -l < "$notes/pids")" -ge "$OVERLAP" ] && break; sleep 0.1; done
  esac
  exec "$@"`;

function onCluster(name: string, body: (project: Project) => Promise<void>): void {
  Deno.test({ name, ignore: !Deno.env.has("BLD_TEST_CLUSTER") }, async () => {
    using project = new Project();
    await body(project);
  });
}

/** A test with a model of three files, and one task on each of the two nodes. */
function inAllocation(name: string, body: (project: Project) => Promise<void>): void {
  onCluster(name, async (project) => {
    project.write({
      "../tools/where": WHERE,
      "src/a.f90": module("a", 1),
      "src/b.F90": module("b", 2),
      "src/main.f90": program("main", "ka + kb", "a", "b"),
    }).configure(`
      pp 1
      tool::fc  where gfortran
      tool::fpp where cpp
      tool::ar  where ar
      tool::ld  where gfortran`);
    const granted = await project.sh("salloc --no-shell -N2 -n2 --mem-per-cpu=1G 2>&1");
    const job = /Granted job allocation (\d+)/.exec(granted)![1];
    Object.assign(project.env, { SLURM_JOB_ID: job, SLURM_NTASKS: "2", OVERLAP: "2" });
    try {
      await body(project);
    } finally {
      await project.sh(`scancel ${job}`);
    }
  });
}

/** Waits for less time than a compile that is left waiting would take to end by itself. */
async function until(what: string, isSo: () => boolean | Promise<boolean>): Promise<void> {
  for (const deadline = Date.now() + 40_000; !await isSo();) {
    assert(Date.now() < deadline, `gave up waiting until ${what}`);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}

inAllocation("both nodes compile, and the cheap steps stay local", async (project) => {
  await project.build(...LAUNCHER);
  assertEquals(await project.sh("bin/main.exe"), "3");
  const notes = project.read("../tools/places").split("\n");
  const placesOf = (tool: RegExp) =>
    [...new Set(notes.filter((note) => tool.test(note)).map((note) => note.split(" ")[0]))].sort();
  assertEquals(placesOf(/ -c .*90$/), ["node1", "node2"]);
  for (const local of [/ cpp .*b\.F90/, / ar rs/, / -o main\.exe/]) {
    assertEquals(placesOf(local), [""], String(local));
  }
});

inAllocation("a compile that fails on a node is reported", async (project) => {
  project.edit("src/a.f90", "= 1", "= missing");
  const { code } = await project.fail([/a\.f90:2/, /missing/], ...LAUNCHER);
  assertEquals(code, 1);
  assertEquals(project.has("bin/main.exe"), false);
});

inAllocation("Ctrl-C leaves no step behind", async (project) => {
  const steps = () => project.sh('squeue --steps --noheader --format=%i --jobs="$SLURM_JOB_ID"');
  const pids = () => project.read("../tools/pids").match(/\d+/g) ?? [];
  project.write({ "../tools/pids": new Uint8Array() }).env.OVERLAP = "3";
  // A terminal signals the whole process group, so srun gets the key too.
  const bld = project.spawn(["setsid", ...BLD, "build", ...LAUNCHER]);
  const ending = bld.output();
  await until("both compiles run", () => pids().length === 2);
  assertNotEquals(await steps(), "");

  Deno.kill(-bld.pid, "SIGINT");
  assertEquals((await ending).code, 130);
  await until("the steps are gone", async () => await steps() === "");
  assertEquals((await project.run(["ps", "-o", "args=", "-p", pids().join()])).stdout, "");

  project.env.OVERLAP = "0";
  await project.build(...LAUNCHER);
  assertEquals(await project.sh("bin/main.exe"), "3");
});

onCluster("the manual's batch job builds the ocean model", async (project) => {
  await copyExamples(withBld(project));
  project.write({ "ocean/build.sbatch": example("clusters", "build.sbatch") });
  const { code } = await project.run(["sh", "-c", example("clusters", "sbatch")], "ocean");
  assertMatch(project.read("ocean/build.log"), /\b8 compiled/);
  assertEquals(code, 0);
  assertMatch(await project.sh("ocean/build/bin/ocean.exe"), /The period agrees/);
});
