// Under the native conventions: rules, and the filter after the pre-processor.

import { assertEquals, assertFalse, assertMatch } from "../deps.ts";
import { bothBackEnds, program, scenario } from "../project.ts";
import { native, printing } from "./stage.ts";

bothBackEnds("a rule has several outputs, and may run once for each file", async (p) => {
  native(
    p,
    `
    [rules.kinds]
    each = ["templates/*.in"]
    outputs = ["{stem}_4.f90", "{stem}_8.f90"]
    command = "for k in 4 8; do sed s/KIND/$k/g {each} > {stem}_$k.f90; done"
    [rules.size]
    inputs = ["it's size.txt"]
    outputs = ["size.h"]
    command = "sed 's/^/#define N /' {in} > {out}"
  `,
    {
      "templates/half.in": "module half_KIND\n integer, parameter :: hKIND = KIND / 2\nend",
      "it's size.txt": "7",
      "src/size.h": "#define N 0",
      "src/main.F90": `#include "size.h"\n${program("main", "h4, h8, N", "half_4", "half_8")}`,
    },
  );
  await p.build();
  assertEquals(await p.sh("build/bin/main"), "2 4 7");
  p.edit("templates/half.in", "/ 2", "/ 4").edit("it's size.txt", "7", "9");
  await p.build();
  assertEquals(await p.sh("build/bin/main"), "1 2 9");
  p.remove("build/generated/kinds/half_8.f90");
  await p.build();
  assertEquals(p.has("build/generated/kinds/half_8.f90"), true);
});

bothBackEnds("a rule may run a program of this build", async (p) => {
  native(
    p,
    `
    fc = "spy gfortran"
    pp = true
    [rules.table]
    inputs = ["tabulate"]
    outputs = ["table.h"]
    command = "{in} > {out}"
    [rules.double]
    inputs = ["table.h"]
    outputs = ["double.h"]
    command = "sed 's/N /M 2*/' {in} > {out}"
  `,
    {
      "src/base.f90": "module base\n integer, parameter :: k = 3\nend",
      "src/tabulate.f90": `use base\nprint '("#define N ", i0)', k * k\nend`,
      "src/main.F90": printing("N, M", "table.h", "double.h"),
    },
  );
  await p.build();
  assertEquals(await p.sh("build/bin/main"), "9 18");
  p.write({ "src/unrelated.txt": "" });
  assertEquals((await p.build()).compiled, []);
  p.edit("src/base.f90", "3", "4");
  assertEquals((await p.build()).compiled, ["base", "main", "tabulate"]);
  assertEquals(await p.sh("build/bin/main"), "16 32");
});

scenario("an output that a rule no longer has is not read", async (p) => {
  const rule = (outputs) =>
    `[rules.r]\noutputs = ${JSON.stringify(outputs)}\ncommand = "touch {out}"`;
  native(p, rule(["a.h", "b.h"]), { "src/main.F90": printing("1", "a.h", "b.h") });
  await p.build();
  native(p, rule(["a.h"]));
  await p.fail(/cannot find b.h/);
  assertFalse(p.has("build/generated/r/b.h"));
});

scenario("a bad rule is refused at its line", async (p) => {
  p.write({ "src/main.f90": program("main", 1), "a.in": "", "b.in": "" });
  const refuses = (lines, expected) => native(p, `[rules.r]\n${lines}`).refuse(expected);
  await refuses('command = "true"', /bld.toml:3: .*has no outputs/);
  await refuses('outputs = ["a.h"]', /bld.toml:3: .*has no command/);
  await refuses('command = "true"\noutputs = ["../a.h"]', /bld.toml:4: .*rule's own folder/);
  await refuses(
    'command = "cp {in} {out}"\noutputs = ["a.h"]',
    /bld.toml:3: .*\{in\} stands for nothing/,
  );
  await refuses('command = "true"\noutputs = ["a.h"]\neach = ["*.in"]', /would make a.h twice/);
  await refuses(
    'command = "true"\noutputs = ["a.h"]\neach = ["*.out"]',
    /bld.toml:5: .*names no file/,
  );
  await refuses('command = "true"\noutputs = ["a.h"]\ninputs = ["mian"]', [
    /bld.toml:5: .*no program/,
    /'main'/,
  ]);
  await refuses('comand = "true"', /bld.toml:3: .*unknown key/);

  native(p, '[rules.r]\ncommand = "touch a.h"\noutputs = ["a.h", "b.h"]');
  await p.fail(/did not write .*b.h/);
});

bothBackEnds("a filter follows the pre-processor, and does not hide its failure", async (p) => {
  native(p, 'pp = true\nppFilter = "tools/widen"', {
    "tools/widen": "#!/bin/sh\nsed s/_w/8/",
    "src/main.F90": "#define N 1\nprint *, N, kind(1.__w)\nend",
  });
  await p.build();
  assertEquals(await p.sh("build/bin/main"), "1 8");
  p.edit("tools/widen", "/8/", "/4/");
  await p.build();
  assertEquals(await p.sh("build/bin/main"), "1 4");
  p.edit("src/main.F90", "#define N 1", "#error no size");
  assertMatch((await p.fail(/no size/)).output, /main.F90/);
});
