import { step } from "../../lib/plan/plan.ts";
import { analyse } from "../../lib/report/analysis.ts";
import {
  assert,
  assertEquals,
  assertMatch,
  assertNotMatch,
  assertStringIncludes,
} from "../deps.ts";
import { module, program, scenario } from "../project.ts";

Deno.test("the analysis finds the critical path and what each module costs", () => {
  const times = { low: 5, quick: 1, slow: 20, top: 2 };
  const compile = (output, ...used) => [
    output,
    step({
      kind: "compile",
      output,
      modules: { units: [output] },
      uses: used.map((step) => ({ step })),
    }),
  ];
  const steps = new Map([
    compile("low"),
    compile("quick", "low"),
    compile("slow", "low"),
    compile("top", "quick", "slow"),
  ]);
  const { criticalPath, slowest, costliest, workMs } = analyse(
    { steps },
    ({ output }) => times[output],
  );
  assertEquals(criticalPath.map(({ step }) => step.output), ["low", "slow", "top"]);
  assertEquals(slowest[0].step.output, "slow");
  assertEquals(workMs, 28);
  assertEquals(costliest.map(({ step, ms, users }) => `${step.output} ${ms} ${users}`), [
    "low 28 3",
    "slow 22 1",
    "quick 3 1",
    "top 2 0",
  ]);
});

scenario("a trace has each command once, and no two at a time in one slot", async (p) => {
  for (const name of "abcd") p.write({ [`src/${name}.f90`]: module(name, 1) });
  p.write({ "src/main.f90": program("main", 1, ..."abcd") });
  await p.build("-j", "2", "--trace", "out/trace.json");
  const events = JSON.parse(p.read("out/trace.json")).traceEvents.filter(({ ph }) => ph === "X");
  assertEquals(events.map(({ name }) => name).sort(), [
    "a.f90",
    "b.f90",
    "c.f90",
    "d.f90",
    "main.exe",
    "main.f90",
  ]);
  const slots = Map.groupBy(events, ({ tid }) => tid);
  assertEquals([...slots.keys()].sort(), [0, 1]);
  for (const slot of slots.values()) {
    slot.slice(1).forEach(({ ts }, i) => assert(ts >= slot[i].ts + slot[i].dur));
  }
});

scenario("odd file names stay text in the report, the graphs and the log", async (p) => {
  p.write({ 'src/<img src=x onerror="alert(1)">\x1b[2J&.f90': program("main", 1) });
  assertMatch((await p.bld("report")).output, /Run 'bld build' first/);
  assertNotMatch((await p.build()).output, /\x1b/);
  await p.build();
  await p.bld("report");
  const page = p.read("bld-report.html");
  assertStringIncludes(page, "&#60;img src=x onerror=&#34;alert(1)&#34;&#62;");
  assertNotMatch(page, /<img|<script|https?:/);
  assertMatch(page, /<b>1<\/b>sources compiled/);
  assertStringIncludes((await p.bld("graph")).stdout, 'onerror=\\"alert(1)\\"');
  assertStringIncludes((await p.bld("graph", "--format", "mermaid")).stdout, '["#60;img src#61;x');
});

scenario("a log gets plain lines with the commands, and the last output is kept", async (p) => {
  p.configure("pp 1\ntool::fflags -Wall").write({
    "src/main.F90": "program main\ninteger :: idle\nend",
  });
  const { output, stdout } = await p.build();
  assertMatch(
    stdout,
    /^Using bld.cfg\nspy gfortran -o main\.o .*\ngfortran -o main\.exe .*\nBuilt: 1 compiled, 0 restored, 0 skipped, in .* s\n$/,
  );
  assertMatch(output, /From src\/main\.F90:\n[^]*Unused variable/);
  assertMatch(
    (await p.build("bld.cfg")).output,
    /^Up to date: 0 compiled, 0 restored, 1 skipped, in .* s\n$/,
  );
  assertMatch(
    p.read(".cache/bld/build.log"),
    /cpp -P[^]*-o main\.o[^]*Unused variable[^]*-o main\.exe/,
  );
  assertEquals((await p.build("-f", "-v", "0")).stdout, "");
});
