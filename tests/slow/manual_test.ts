// Runs the manual's shell examples, as they are printed.

import { assert, assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { CHECKOUT, scenario } from "../project.ts";
import { example } from "../shipping/manual.ts";
import { assertSeiche, copyExamples, withBld } from "../shipping/stage.ts";

const read = (path) => Deno.readTextFileSync(`${CHECKOUT}/${path}`);

scenario("the examples of the commands page run", async (p) => {
  withBld(p);
  await p.sh(`cp -RL '${CHECKOUT}/examples/ocean/src' '${CHECKOUT}/examples/ocean/bld.cfg' .`);
  const blocks = [...read("docs/commands.md").matchAll(/^```sh ocean\n(.*?)^```$/gms)];
  assert(blocks.length >= 10);
  for (const [, script] of blocks) await p.sh(script);
  assertEquals(
    ["modules.dot", "report.html", "compile_commands.json"].filter((name) => !p.has(name)),
    [],
  );
});

/** A script that does what a page shows: it writes the files, runs the commands and checks their output. */
function walkThrough(page: string, printed: string): string {
  const blocks = [...read(`docs/${page}.md`).matchAll(/^```\w+ (\S+)\n(.*?)^```$/gms)];
  const script = blocks.map(([, name, body]) => {
    const text = `<<'END'\n${body}END\n`;
    if (name === "walk") return `{\n${body}} > ${printed}`;
    if (name === "prints") return `grep -Fxf - ${printed} ${text}`;
    if (name === "written") return `diff - bld.config.ts ${text}`;
    if (name === "added") return `sed -i '/^export default/r /dev/stdin' bld.config.ts ${text}`;
    if (name === "appended") return `cat >> bld.toml ${text}`;
    return `mkdir -p $(dirname ${name}); cat > ${name} ${text}`;
  });
  return `set -x\n${script.join("\n")}`;
}

scenario("the tutorial's walk ends in a library that another program uses", async (p) => {
  withBld(p).env.HOME = p.top;
  Object.assign(p.env, { FC: "", CC: "" });
  await p.sh(walkThrough("tutorial", `${p.top}/printed`));
  assertEquals(await p.sh("user/build/bin/user.exe"), "50.0");
});

scenario("the walk through the native conventions prints what it shows", async (p) => {
  await withBld(p).sh(walkThrough("native", `${p.top}/printed`));
  assertEquals(await p.sh("build/fine/bin/lake"), "8 cells, volume 80.0");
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
