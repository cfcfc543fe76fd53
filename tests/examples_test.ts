// Builds and runs copies of the examples, and the supercomputer page's commands on one of them.

import { assertEquals, assertMatch, assertNotMatch } from "./deps.ts";
import { type Project, scenario } from "./project.ts";
import { example } from "./shipping/manual.ts";
import { copyExamples, withBld } from "./shipping/stage.ts";

const CHECKED = "The period agrees, and the volume is conserved.";

async function assertSeiche(project: Project, root: string, minutes: string): Promise<string> {
  const said = await project.sh(`${root}/bin/ocean.exe`);
  assertMatch(said, new RegExp(`period ${minutes} min .* ${CHECKED}$`));
  return said;
}

scenario("the ocean model is one build in three syntaxes, and is inherited", async (project) => {
  await copyExamples(project);
  await project.build("ocean/bld.cfg");
  // Without key_friction, the crest would stay at one metre.
  assertMatch(await assertSeiche(project, "ocean/build", "150.5"), /crest 0.91 m/);

  const converted = new Set<string>();
  for (const file of ["bld.cfg", "bld.config.ts", "bld.toml"]) {
    assertMatch((await project.build(`ocean/${file}`)).output, /\b0 compiled/);
    converted.add((await project.bld("convert", "--to", "toml", `ocean/${file}`)).stdout);
  }
  assertEquals(converted.size, 1);

  assertMatch((await project.build("inherited")).output, /\b4 compiled, 4 restored/);
  await assertSeiche(project, "inherited/build", "75.3");
  await assertSeiche(project, "ocean/build", "150.5");
});

scenario("the site example takes its flags from an arch file, by profile", async (project) => {
  await copyExamples(project);
  project.env.ARCH = "gfortran";
  const { output } = await project.build("--profile", "debug", "site");
  assertMatch(output, /^gfortran .* -Wall -O0 -g -fcheck=bounds /m);
  await assertSeiche(project, "site/build/gfortran-debug", "150.5");
  await project.fail(/the profiles are prod and debug/, "--profile", "fast", "site");

  project.env.ARCH = "flang";
  assertMatch((await project.build("site")).output, /^flang\S* .* -O3 /m);
  await assertSeiche(project, "site/build/flang-prod", "150.5");
});

scenario("the typed examples pass their type check with today's bld.d.ts", async (project) => {
  await copyExamples(project);
  for (const name of ["ocean", "site"]) {
    assertMatch((await project.bld("check", name)).output, /is valid \(.*types checked\)/);
  }
});

scenario("the commands of the supercomputer page work", async (project) => {
  await copyExamples(withBld(project));
  const page = (name: string) => example("supercomputers", name);
  const inOcean = (script: string) => project.sh(`cd ocean; exec 2>&1; ${script}`);

  await inOcean(page("makefile"));
  await inOcean(`ulimit -v 4000000; ${page("make")}`);
  await assertSeiche(project, "ocean/build", "150.5");

  project.remove("ocean/build");
  assertMatch(await inOcean(page("cache")), /\b8 compiled.*\b0 compiled, 8 restored/);

  project.write({ "ocean/Makefile": page("Makefile") }).remove("ocean/build/bin");
  assertNotMatch(await inOcean("make -j 2"), /jobserver/);
  await assertSeiche(project, "ocean/build", "150.5");
});
