import { parseArguments } from "../../lib/commands/arguments.ts";
import { COMMANDS } from "../../lib/commands/table.ts";
import { assertEquals, assertMatch, assertStringIncludes, assertThrows } from "../deps.ts";
import { program, scenario } from "../project.ts";
import { withBld } from "../shipping/stage.ts";

const parse = (line) => {
  const { options, operands } = parseArguments("build", COMMANDS.get("build"), line.split(" "));
  return { ...Object.fromEntries(options), operands };
};

Deno.test("options are read in every spelling that FCM takes", () => {
  for (const line of ["-j 2", "-j2", "--jobs 2", "--jobs=2", "--job 2", "-jobs 2", "--j 2"]) {
    assertEquals(parse(line), { jobs: "2", operands: [] }, line);
  }
  for (const line of ["-f", "-full", "--full", "--fu"]) {
    assertEquals(parse(line), { full: "", operands: [] });
  }
  assertEquals(parse("-fkj4 x.cfg"), {
    full: "",
    "keep-going": "",
    jobs: "4",
    operands: ["x.cfg"],
  });
  assertEquals(parse("-t a:b --target c -- -x"), { targets: "a:b:c", operands: ["-x"] });
});

Deno.test("a prefix that FCM knows is not taken over by a newer option", () => {
  assertEquals(parse("--c --t a"), { clean: "", targets: "a", operands: [] });
  assertEquals(parse("--ca dir --tr file"), { "cache-dir": "dir", trace: "file", operands: [] });
});

Deno.test("a wrong command line says what is wrong", () => {
  assertThrows(() => parse("--jobs"), Error, "--jobs needs a value");
  assertThrows(() => parse("--full=1"), Error, "--full takes no value");
  assertThrows(() => parse("--executor ninja"), Error, "must be one of direct, make");
  assertThrows(() => parse("a b"), Error, "unexpected argument 'b'");
});

scenario("slips get a suggestion and status 2", async (p) => {
  for (
    const [args, expected] of [
      [["biuld"], /unknown command 'biuld'\n +Did you mean 'build'/],
      [["build", "--keep-giong"], /Did you mean '--keep-going'/],
      [["build", "-j", "0"], /--jobs must be a whole number from 1/],
      [["build", "-s", "mkae"], /Did you mean 'make'/],
      [["build", "--json"], /--json goes with -n/],
      [["extract"], /run FCM itself/],
      [["why"], /TARGET\|FILE is missing/],
    ]
  ) {
    const { code, output } = await p.bld(...args);
    assertMatch(output, expected);
    assertEquals(code, 2);
  }
});

scenario("each command has help, and the example in it runs", async (p) => {
  p.write({ "src/physics/model.f90": program("model", 1), "src/sums.f90": program("sums", 1) });
  p.configure("tests sums.exe").write({
    "fcm-make.cfg": "steps = build\nbuild.source = $HERE/src",
  });
  assertMatch((await p.bld("--version")).stdout, /^bld \d+\.\d+\.\d+\n$/);
  const overview = (await p.bld("--help")).stdout;
  for (const name of COMMANDS.keys()) {
    assertStringIncludes(overview, `\n  ${name} `);
    const [, example] = /Example:\n {2}bld (.*)\n/.exec((await p.bld(name, "--help")).stdout);
    const { code, output } = await p.bld(...example.split(" "));
    assertEquals(code, 0, `${example}: ${output}`);
  }
});

scenario("bash completes commands, options, values and targets", async (p) => {
  withBld(p).write({ "src/model.f90": program("model", 1) });
  p.write({ "src/m$(touch${IFS}RAN).sh": "#!/bin/sh" });
  p.write({
    "try.bash": `
      source <(bld completion bash)
      try() { COMP_WORDS=(bld "$@"); COMP_CWORD=$#; _bld; echo "\${COMPREPLY[*]};"; }
      try gr; try build --ke; try build --executor ''; try build -t mo; try completion z; try build x`,
  });
  assertEquals(await p.sh("bash try.bash"), "graph; --keep-going; direct make; model.exe; zsh; ;");
  assertEquals(p.has("RAN"), false);
});
