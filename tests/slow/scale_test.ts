// Sizes that break recursion, command lines and buffers, each in its cheapest form.

import { assert, assertEquals, assertMatch } from "../deps.ts";
import { module, program, scenario } from "../project.ts";

scenario("a chain of 10,000 modules is put in order", async (p) => {
  const names = Array.from({ length: 10_000 }, (_, i) => `m${i}`);
  for (const [i, name] of names.entries()) {
    p.write({ [`src/${name}.f90`]: module(name, 1, ...names.slice(i + 1, i + 2)) });
  }
  const { stdout } = await p.write({ "src/main.f90": program("main", 1, "m0") }).build("-n");
  assertEquals(stdout.match(/(?<= -o )m\d+/g), names.reverse());
});

scenario("a library may have more members than a command line can name", async (p) => {
  await p.write({ "one.c": "static int one;" }).sh("mkdir src; gcc -c one.c");
  for (let i = 0; i < 700; i++) {
    Deno.copyFileSync(p.path("one.o"), p.path(`src/${"x".repeat(200)}${i}.o`));
  }
  // The redirection needs a shell, to which the whole command is one argument.
  await p.configure("tool::arflags rs 2>&1").build();
  assertEquals(await p.sh("ar t lib/libfcm_default.a | wc -l"), "700");
});

scenario("of a compiler's 100 MB, the start and the end are shown and all is logged", async (p) => {
  const { output } = await p.configure("tool::fc loud").write({
    "src/k.f90": module("k", 1),
    "../tools/loud": `
      #!/bin/sh
      [ "$1" = --version ] && exit
      echo first words; yes a remark | head -c 100000000; echo last words; exit 1`,
  }).fail([/first words/, /last words/]);
  assertMatch(output, /more bytes in .*build\.log/);
  assert(output.length < 1e6);
  assert(Deno.statSync(p.path(".cache/bld/build.log")).size > 1e8);
});
