// Builds and runs copies of the examples.

import { assertEquals, assertMatch } from "./deps.ts";
import { scenario } from "./project.ts";
import { assertSeiche, copyExamples } from "./shipping/stage.ts";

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
