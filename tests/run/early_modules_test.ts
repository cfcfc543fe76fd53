// A module's users start while it is still being compiled, and nothing rests on that going well.

import { joinWords } from "../../lib/base/shell.ts";
import { assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { outputsOf } from "../outputs.ts";
import { BLD, module, program, scenario } from "../project.ts";

const MODEL = {
  "src/low.f90": module("low", 1) + module("aside", 0),
  "src/mid.f90": module("mid", "klow + 10", "low"),
  "src/main.f90": program("main", "kmid", "mid"),
};

/**
 * A compiler that lingers after low.f90 until main.f90 has been compiled, which can happen only if
 * users start early. It then runs `last`, once. `first` comes between the compile and the wait.
 */
function lingering(p, { compiler = "gfortran", first = ":", last = ":" } = {}, lines = "") {
  return p.configure(`tool::fc linger ${compiler}\ntool::ld ${compiler}\n${lines}`).write({
    ...MODEL,
    "../tools/linger": `#!/bin/sh
      marks=$FCM_ROOTDIR/..
      case "$*" in
        *" -c "*/low.f90)
          [ -e $marks/seen ] && exec spy "$@"
          ${first} && spy "$@" || exit
          for _ in $(seq 600); do [ -e $marks/seen ] && break; sleep 0.05; done
          [ -e $marks/seen ] || exit 99
          ${last};;
        *" -c "*/main.f90) spy "$@"; status=$?; touch $marks/seen; exit $status;;
        *) exec spy "$@";;
      esac`,
  });
}

for (
  const [compiler, flags] of [["gfortran", "-g"], ["gfortran", "-J$HERE/mods"], [
    "flang-new-19",
    "-g",
  ]]
) {
  scenario(`users start early, and get the same bytes: ${compiler} ${flags}`, async (p) => {
    lingering(p, { compiler }, `tool::fflags ${flags}`).write({ "mods/notes": "" });
    assertEquals((await p.build("-j2", "--trace", "trace.json")).compiled, ["low", "main", "mid"]);
    assertMatch(p.read("trace.json"), /"critical":true.*"module files"/);
    const early = outputsOf(p);
    assertEquals((await p.build()).compiled, []);
    await p.edit("bld.cfg", "tool::ld", "early_modules 0\ntool::ld").build("-f", "-j2");
    assertEquals(outputsOf(p), early);
  });
}

scenario(
  "users run again if the module file does not last, and their failures are not shown",
  async (p) => {
    // The first module file that they see lacks what they need.
    const first = "echo 'module low; end; module aside; end' > draft.f90; gfortran -c draft.f90; " +
      "for _ in $(seq 600); do grep -q mid.f90 $marks/tools/commands && break; sleep 0.05; done; " +
      'sleep 0.3; touch $marks/seen; exec spy "$@"';
    const { compiled, output } = await lingering(p, { first }).build("-j2");
    assertEquals(compiled.filter((name) => name === "mid").length, 2);
    assertEquals(await p.sh("bin/main.exe"), "11");
    assertNotMatch(output, /error/i);
  },
);

scenario("a module file that is rewritten at the end reaches the users of its users", async (p) => {
  const last = "sed s/1/2/ $FCM_SRCDIR/low.f90 > other.f90; gfortran -c other.f90";
  await lingering(p, { last }).build("-j2", "--cache-dir", "../cache");
  assertEquals(await p.sh("bin/main.exe"), "12");
  assertEquals((await p.build("--cache-dir", "../cache")).compiled, []);
});

for (const last of ["echo out of memory; exit 1", "kill -9 $$"]) {
  scenario(`a producer that ends by '${last}' leaves nothing that is trusted`, async (p) => {
    const options = ["-j2", "-k", "--cache-dir", "../cache"];
    const { output } = await lingering(p, { last }).fail(/compiling low\.f90 failed/, ...options);
    assertEquals(output.match(/failed \(/g).length, 1);
    assertEquals(
      await p.sh(
        "find obj inc tmp ../cache -name '*.o' -o -name '*.mod' -o -name '*.bld' 2>/dev/null || :",
      ),
      "",
    );
    assertEquals((await p.build(...options)).compiled, ["low", "main", "mid"]);
  });
}

scenario("a user's own error is shown once its producer has succeeded", async (p) => {
  await lingering(p).edit("src/main.f90", "kmid", "(").fail(/compiling main\.f90 failed/, "-j2");
  assertEquals((await p.edit("src/main.f90", "(", "kmid").build()).compiled, ["main"]);
});

scenario(
  "a declaration turns it on for another compiler, and a launcher turns it off",
  async (p) => {
    p.write({
      "../tools/other":
        '#!/bin/sh\ncase $1 in --version|-###) exec echo Other 1.0;; esac\nexec gfortran "$@"',
    });
    await lingering(p, { compiler: "other" }, "early_modules 1").build("-j2");
    await p.build("-f", "-j2", "--launcher", "env", "--trace", "trace.json");
    assertNotMatch(p.read("trace.json"), /module files/);
  },
);

scenario("submodules start early too, with slots from an outer make", async (p) => {
  await lingering(p).write({
    "src/low.f90":
      "module low\ninteger, private :: k = 5\ninterface\nmodule integer function f()\nend\nend interface\nend",
    "src/mid.f90": "submodule (low) mid\ncontains\nmodule procedure f\nf = k\nend\nend",
    "src/main.f90": program("main", "f()", "low"),
    "Makefile": `all: ; +${joinWords(BLD)} build`,
  }).sh("make -s -j3");
  assertEquals(await p.sh("bin/main.exe"), "5");
});
