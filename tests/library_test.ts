import * as library from "../mod.ts";
import { assertEquals, assertMatch } from "./deps.ts";
import { module, program, scenario } from "./project.ts";

const { build, loadConfig, plan, renderMakefile } = library;

Deno.test("the library offers what it has promised", () => {
  assertEquals(Object.keys(library), [
    "BldError",
    "build",
    "defineConfig",
    "loadConfig",
    "loadMake",
    "plan",
    "renderMakefile",
    "scan",
  ]);
});

scenario("a failure is a result, with its blame", async (p) => {
  p.write({ "src/main.f90": program("main", 1, "absent") });
  const config = await loadConfig(p.root);
  const failed = await build(config, { env: p.env });
  assertEquals(failed.ok, false);
  assertEquals(failed.blame, "build");
  assertEquals(failed.problems.at(-1).origin, { file: p.path("src/main.f90"), line: 2 });
  const refused = await build(config, { env: p.env, targets: ["other.exe"] });
  assertEquals(refused.ok, false);
  assertEquals(refused.blame, "usage");
  assertMatch(refused.problems[0].message, /other\.exe/);
});

scenario("a signal stops a build, and the next keeps what was finished", async (p) => {
  p.write({ "src/low.f90": module("low", 4), "src/main.f90": program("main", "klow", "low") });
  const config = await loadConfig(p.root);
  const stop = new AbortController();
  const onEvent = (event) =>
    event.type === "finish" && event.step.kind === "compile" && stop.abort();
  const stopped = await build(config, { env: p.env, signal: stop.signal, onEvent });
  assertEquals(stopped.ok, false);
  assertEquals(stopped.problems, []);
  assertEquals(stopped.compiled, 1);
  const { ok, compiled, skipped } = await build(config, { env: p.env });
  assertEquals(ok, true);
  assertEquals(compiled, 1);
  assertEquals(skipped, 1);
  assertEquals(await p.sh("bin/main.exe"), "4");
});

scenario("a rendered Makefile builds the program", async (p) => {
  p.configure("pp 1").write({
    "src/low.F90": module("low", 4),
    "src/main.f90": program("main", "klow", "low"),
  });
  p.write(Object.fromEntries(renderMakefile(await plan(await loadConfig(p.root), { env: p.env }))));
  assertEquals(await p.sh("make -s -C bld >&2; bin/main.exe"), "4");
});
