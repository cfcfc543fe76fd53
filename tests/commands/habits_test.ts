// What users of other tools expect: any sub-folder, `bld clean`, and flags for one run.

import { parseArguments } from "../../lib/commands/arguments.ts";
import { COMMANDS } from "../../lib/commands/table.ts";
import { assert, assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { module, program, scenario } from "../project.ts";

scenario("a build from a sub-folder is the build of the project above it", async (p) => {
  p.remove("bld.cfg").write({
    "cfg/bld.cfg": "dest $PWD\ntool::fc spy gfortran\ntool::fflags -I$PWD/extra",
    "src/app/main.f90": program("main", 1),
  });
  await p.sh("ln -s project ../link; mkdir cfg/old");
  const first = await p.bldIn("../link/src/app", "build");
  assertMatch(first.stdout, /^Using .*\/link\/cfg\/bld.cfg$/m);
  assertEquals(await p.sh("bin/main.exe"), "1");
  assertEquals((await p.bldIn("../link", "build")).compiled, []);
  assertMatch((await p.bldIn("cfg/old", "targets")).stdout, /main\.exe/);
  assertMatch((await p.bldIn("src", "build", ".")).output, /there is no configuration in/);

  const nested = await p.bldIn("src", "init", "--to", "toml");
  assertMatch(nested.output, /cfg\/bld.cfg: warning: .* will no longer find this configuration/);
  p.write({ "src/bld.toml": 'root = "out"\nsources = ["app"]' });
  assertMatch((await p.bldIn("src/app", "check")).stdout, /src\/bld.toml is valid/);
});

if (Deno.uid() === 0) {
  scenario("another user's configuration is not taken from a folder above", async (p) => {
    p.write({ "src/main.f90": program("main", 1) });
    Deno.chownSync(p.path("bld.cfg"), 12345, null);
    const refused = await p.bldIn("src", "targets");
    assertMatch(refused.output, /bld.cfg: error: .* belongs to another user/);
    assertEquals(refused.code, 2);
    assertMatch((await p.bldIn("src", "targets", "..")).stdout, /main\.exe/);
  });
}

scenario("clean removes what every profile made, or one, and nothing else", async (p) => {
  p.write({
    "bld.toml":
      'root = "out"\nsources = ["src"]\n[profiles.fast]\n[profiles.slow]\nroot = "out/slow"',
    "src/k.f90": module("k", 1),
  });
  assertEquals((await p.bld("clean")).stdout, "Nothing has been built.\n");
  assert(!p.has("out"));
  await p.build();
  await p.build("--profile", "slow");
  p.write({ "out/obj/notes": "mine" });
  await p.bld("clean", "--profile", "fast");
  assert(!p.has("out/obj/k.o"));
  assert(p.has("out/slow/obj/k.o"));
  assertEquals((await p.bldIn("src", "clean")).code, 0);
  assertEquals(await p.sh("find out -type f"), "out/obj/notes");
});

scenario("--flag and --compiler serve for one run, in every package", async (p) => {
  p.configure("tool::fc gfortran\ntool::fflags::sea -O1\npp::app 1").write({
    "src/sea/sea.f90": module("sea", "kind(1.0)"),
    "src/app/main.F90": `#include "m.h"\n${program("main", "ksea, N + M", "sea")}`,
    "other/m.h": "#define M 0",
    "other/fc": '#!/bin/sh\nexec spy gfortran "$@"',
  });
  const flags = ["--flag", "-fdefault-real-8 -I .", "--flag=-DN=2"];
  const { commands, output } = await p.bldIn("other", "build", "--compiler", "./fc", ...flags);
  assertEquals(await p.sh("bin/main.exe"), "8 2", output);
  assertMatch(commands.join("\n"), /-O1 -fdefault-real-8 .*sea\.f90/);
  assertMatch(commands.at(-1), /-o main\.exe/);

  const next = await p.remove("src/app").build("-n");
  assertMatch(next.stdout, /sea\.f90/);
  assertNotMatch(next.stdout, /real-8|other/);
});

scenario("flags for one run go after those that are inherited", async (p) => {
  await p.configure("tool::fflags -O1").write({ "src/k.f90": module("k", 1) }).build();
  p.write({ "heir/bld.cfg": "dest $HERE\nuse $HERE/.." });
  assertMatch((await p.build("-n", "--flag", "-g", "heir")).stdout, / -O1 -g /);
});

Deno.test("the prefixes of released options keep their meaning", () => {
  const parse = (
    name,
    ...args
  ) => [...parseArguments(name, COMMANDS.get(name), args).options.keys()];
  assertEquals(parse("build", "--l", "srun"), ["launcher"]);
  assertEquals(parse("run", "--co", "file"), ["config"]);
});

scenario("a compilation database follows the builds once it is written", async (p) => {
  p.write({ "src/a.f90": program("a", 1), "src/b.f90": program("b", 1) });
  const read = (path) => JSON.parse(p.read(path));
  const files = (path) => read(path).map(({ file }) => file.split("/").at(-1));
  await p.build();
  assert(!p.has("compile_commands.json"));
  await p.bld("compile-commands");
  await p.bld("compile-commands", "-o", "editor/db.json");
  const foreign = { directory: "/", file: "/other.c", command: "cc other.c" };
  p.write({ "editor/db.json": JSON.stringify([foreign, ...read("editor/db.json")]) });

  p.write({ "src/c.f90": program("c", "nonsense +") }).configure("tool::fflags -O1");
  await p.fail(/c\.f90/, "-t", "c.exe");
  assertEquals(files("compile_commands.json"), ["a.f90", "b.f90", "c.f90"]);
  await p.remove("src/c.f90").remove("src/b.f90").build();
  assertEquals(files("editor/db.json"), ["other.c", "a.f90"]);
  assertMatch(p.read("compile_commands.json"), /"-O1"/);

  await p.bld("compile-commands", "--flag", "-g");
  await p.remove("editor/db.json").build();
  assertNotMatch(p.read("compile_commands.json"), /"-g"/);
  assert(!p.has("editor/db.json"));
});
