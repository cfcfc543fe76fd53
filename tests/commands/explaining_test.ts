import { assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { module, program, scenario } from "../project.ts";

const LISTING = "find . -printf '%p %T@ %s\\n' | sort";

function ocean(p) {
  return p.configure("pp 1\ntool::fppkeys key_ice").write({
    "src/base/depth.h": "#define DEPTH 1",
    "src/base/grid.F90": `#include "depth.h"\n${module("grid", "DEPTH")}`,
    "src/ocean/ice.F90": `#ifdef key_ice\n${module("ice", "kgrid", "grid")}#else\n${
      module("ice", 0)
    }#endif`,
    "src/ocean/main.f90": program("main", "kice", "ice"),
    "src/tools/spare.f90": module("spare", 3),
  });
}

scenario("why names the changed header, and what may follow from it", async (p) => {
  await ocean(p).build();
  assertEquals((await p.bld("why", "main.exe")).stdout, "main.exe is up to date.\n");
  assertMatch((await p.bld("why", "depth.h")).stdout, /up to date.*at most 3 sources/);
  p.edit("src/base/depth.h", "1", "2");
  const expected = `copy inc/depth.h
  src/base/depth.h changed
preprocess ppsrc/base/grid.f90
  inc/depth.h changed
  src/base/depth.h changed
compile obj/grid.o
  ppsrc/base/grid.f90 changed
compile 2 files, each only if a module that it uses then changes
  ice.o, main.o
link 1 file, each only if an object then changes
  main.exe
`;
  assertEquals((await p.bld("why", "main.exe")).stdout, expected);
  assertEquals((await p.bld("why", "src/base/depth.h")).stdout, expected);
  assertMatch(
    (await p.bld("why", "spare.o")).stdout,
    /compile obj\/spare.o\n +it has not been made/,
  );
  assertMatch((await p.bld("why", "mian.exe")).output, /Did you mean 'main.exe'/);
});

scenario("why names a changed flag and a damaged output", async (p) => {
  await ocean(p).build();
  p.write({ "bld.cfg": `${p.read("bld.cfg")}tool::fflags::base -O2` }).remove("bin/main.exe");
  const { steps, upToDate } = JSON.parse((await p.bld("why", "--json", "main.exe")).stdout);
  assertEquals(upToDate, false);
  assertEquals(steps.filter((step) => step.certain).map((step) => step.reasons), [
    [{ cause: "command", subject: "-O2 added" }],
    [{ cause: "output", subject: p.path("bin/main.exe") }],
  ]);
});

scenario("-n foresees exactly which files a changed key recompiles", async (p) => {
  await ocean(p).build();
  assertMatch((await p.build("-n")).stdout, /# Nothing to do/);
  p.edit("bld.cfg", "key_ice", "key_other");
  const { steps } = JSON.parse((await p.build("-n", "--json")).stdout);
  const compiles = steps.filter(({ kind }) => kind === "compile");
  assertEquals(compiles.map(({ source, certain }) => [source, certain]), [
    [p.path("src/ocean/ice.F90"), true],
    [p.path("src/ocean/main.f90"), false],
  ]);
  assertMatch((await p.build("-n")).stdout, /-o ice\.o .*\n[^]*# Only if[^]*-o main\.o/);
  assertEquals((await p.build()).compiled, ["ice", "main"]);
});

scenario("looking changes nothing, before a build or after", async (p) => {
  ocean(p);
  for (const built of [false, true]) {
    if (built) await p.build().then(() => p.edit("src/base/depth.h", "1", "2"));
    const before = await p.sh(LISTING);
    for (const args of [["build", "-n"], ["why", "main.exe"], ["targets"], ["graph"]]) {
      const { code, compiled, output } = await p.bld(...args);
      assertEquals(code, 0, output);
      assertEquals(compiled, [], output);
    }
    assertEquals(await p.sh(LISTING), before);
  }
});

scenario("targets lists what can be built, even beside a mistyped one", async (p) => {
  ocean(p).configure("target main.exe lbiocean.a");
  const { stdout, code } = await p.bld("targets");
  assertEquals(code, 0);
  assertMatch(
    stdout,
    /^main\.exe +program \(default\) +src\/ocean\/main\.f90\n[^]*libocean\.a +library\n/,
  );
  assertNotMatch(stdout, /grid\.o/);
  const { targets } = JSON.parse((await p.bld("targets", "--all", "--json")).stdout);
  assertEquals(targets.find(({ name }) => name === "grid.o"), {
    name: "grid.o",
    kind: "object",
    default: false,
    output: p.path("obj/grid.o"),
    source: p.path("src/base/grid.F90"),
  });
});

scenario("graph draws modules, packages or a neighbourhood", async (p) => {
  ocean(p);
  const edges = async (...args) =>
    JSON.parse((await p.bld("graph", "--json", ...args)).stdout).edges.map(({ from, to }) =>
      `${from}>${to}`
    );
  assertEquals(await edges(), ["ice>grid", "main>ice"]);
  assertEquals(await edges("--packages"), ["ocean>base"]);
  assertEquals(await edges("--around", "src/base/grid.F90"), ["ice>grid"]);
  assertEquals(await edges("--around", "grid", "--depth", "2"), ["ice>grid", "main>ice"]);
  assertMatch((await p.bld("graph")).stdout, /^digraph bld \{[^]*"ice" -> "grid";/);
  assertMatch(
    (await p.bld("graph", "--format", "mermaid")).stdout,
    /n0\["grid"\]\n {2}n1\["ice"\][^]*n1 --> n0/,
  );
  assertMatch((await p.bld("graph", "--around", "gird")).output, /Did you mean 'grid'/);
});

scenario("each entry of compile_commands.json compiles the user's own file", async (p) => {
  await ocean(p).build();
  await p.bld("compile-commands");
  const entries = JSON.parse(p.read("compile_commands.json"));
  assertEquals(
    entries.map(({ file }) => file),
    ["base/grid.F90", "ocean/ice.F90", "ocean/main.f90"].map((name) => p.path(`src/${name}`)),
  );
  assertEquals(entries[1].arguments.includes("-Dkey_ice"), true);
  for (const entry of entries) {
    assertEquals((await p.run(entry.arguments, entry.directory)).code, 0);
  }
});
