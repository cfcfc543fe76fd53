// Nothing that is remembered outlives the code that worked it out.

import { assertEquals, assertMatch } from "../deps.ts";
import { CHECKOUT, module, program, scenario } from "../project.ts";

scenario("after an edit of bld's own scanner, sources are scanned and planned again", async (p) => {
  p.configure("target main.o").write({
    "src/k.f90": module("k", 1),
    "src/main.f90": program("main", "kk", "k"),
  });
  await p.sh(`mkdir ../bld; cd '${CHECKOUT}'; cp -r cli.ts lib '${p.top}/bld'`);
  const build = () => p.run([Deno.execPath(), "run", "-A", "--quiet", "../bld/cli.ts", "build"]);
  assertEquals((await build()).compiled, ["k", "main"]);
  assertMatch((await build()).output, /Up to date/);
  const scanning = "  const facts = typeof mode";
  p.edit("../bld/lib/plan/questions.ts", scanning, `  console.log("scanning");\n${scanning}`);
  assertMatch((await build()).output, /scanning[^]*Up to date/);
});
