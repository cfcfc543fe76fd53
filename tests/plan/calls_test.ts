// With follow_calls, a program links what it needs and nothing else.

import { assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { bothBackEnds, module, program, scenario } from "../project.ts";

/** A file that would stop the build if it were compiled. */
const trap = (name) => `function ${name}(i)\nnonsense\nend`;

bothBackEnds("every kind of reference is followed, and no look-alike", async (p) => {
  const { compiled } = await p.configure("follow_calls 1").write({
    "src/api.f90": `
      module api
        private
        public :: ticks, on_a_mac, table, twice
        real :: table(2) = 1, hidden(2) = 0
        interface
          integer function ticks() bind(c, name="Ticks")
          end function
          subroutine on_a_mac() bind(c)
          end subroutine
        end interface
        interface twice
          integer function twice_int(i)
          end function
        end interface
      end module`,
    "src/state.inc": "common /state/ level, marks(2)\nexternal passed",
    "src/main.f90": `
      program main
        use api
        include 'state.inc'
        character(4) :: word = 'abcd'
        square(x) = x * x
        if (level > 0) call again(passed, k)
        print *, ticks(), twice(2), nint(hidden(1) + table(1) + square(2.)), level + marks(1), k, word(2:2)
      end`,
    "src/ticks.c": "extern int base; int from_c(void);\nstatic int square_(void) { return 0; }\n" +
      "int Ticks(void) { return base + from_c() + square_(); }",
    "src/base.c": "int base = 10;",
    "src/back.f90":
      "module back\ncontains\ninteger function from_c() bind(c)\nfrom_c = 1\nend function\nend",
    "src/twice_int.f90": "integer function twice_int(i)\ntwice_int = 2 * i\nend",
    "src/hidden.f90": "function hidden(i)\nhidden = 20\nend",
    "src/first.f90": "subroutine first(f, k)\nexternal f\nentry again(f, k)\ncall f(k)\nend",
    "src/passed.f90": "subroutine passed(k)\nk = 9\nend",
    "src/values.f90":
      "block data\ncommon /state/ level, marks(2)\ndata level, marks /3, 4, 0/\nend",
    "src/unused.f90": "block data unused\ncommon /state/ l, m(2) /other/ n\ndata n /1/\nend",
    "src/mac.c": "#include <mach/absent.h>\nvoid on_a_mac(void) {}",
    ...Object.fromEntries(
      ["table", "square", "marks", "word", "f", "nint"].map((
        name,
      ) => [`src/old/${name}.f90`, trap(name)]),
    ),
  }).build();
  assertEquals(await p.sh("bin/main.exe"), "11 4 25 7 9 b");
  assertEquals(compiled.join(" "), "api back base first hidden main passed ticks twice_int values");
});

scenario(
  "calls count as the pre-processor leaves them, and C may be the main program",
  async (p) => {
    await p.configure("follow_calls 1\ntool::ld\ntool::fppkeys solve=dsolve").write({
      "src/main.c":
        "#define F77(name) name##_\nvoid F77(run)(void);\nint main(void) { F77(run)(); }",
      "src/run.F90": "subroutine run()\n#ifdef OLD\nx = old(1)\n#endif\ncall solve()\nend",
      "src/dsolve.f90": "subroutine dsolve()\nprint *, 8\nend",
      "src/old.f90": trap("old"),
    }).build();
    assertEquals(await p.sh("bin/main.exe"), "8");
  },
);

scenario("two files that define what is needed are both named", async (p) => {
  const greet = (n) => `subroutine greet()\nprint *, ${n}\nend`;
  await p.configure("follow_calls 1").write({
    "src/a/greet.f90": greet(1),
    "src/b/greet.f90": greet(2),
    "src/a/k.f90": module("k", 1),
    "src/b/k.f90": module("k", 2),
    "src/main.f90": `program main\ncall greet()\nend\n${greet(3)}`,
  }).build();
  assertEquals(await p.sh("bin/main.exe"), "3");
  await p.write({ "src/main.f90": "call greet()\nend" }).fail(
    /needs greet.*\n.*a\/greet\.f90\n.*b\/greet\.f90/,
  );
  await p.write({ "src/main.f90": program("main", "kk", "k") }).fail(
    /needs the module k.*\n.*a\/k\.f90\n.*b\/k\.f90/,
  );
});

scenario("with it off, a link offers it, and block data that is left out is named", async (p) => {
  await p.write({
    "src/main.f90": "common /state/ n\ncall greet()\nend",
    "src/greet.f90": "subroutine greet()\nend",
    "src/values.f90": "block data values\ncommon /state/ n\ndata n /1/\nend",
    "src/other.f90": "block data other\ncommon /other/ n\ndata n /1/\nend",
  }).fail([/follow_calls 1/, /values\.f90:1: warning: this BLOCK DATA.*blockdata values\.o/s]);
  assertNotMatch((await p.configure("exe_dep\nblockdata values.o").build()).output, /warning/);
});

scenario(
  "a file that inherit::src leaves out is not linked, and the failure says so",
  async (p) => {
    await p.write({
      "base/bld.cfg": "inc ../preamble.cfg\ndir::root $HERE\nexe_dep",
      "base/src/lib/greet.f90": "subroutine greet()\nend",
      "base/src/main.f90": "program main\n! DEPENDS ON: greet\ncall greet()\nend",
    }).build("base");
    const { output } = await p.configure("use $HERE/base\ninherit::src::lib 0").fail(/undefined/);
    assertMatch(
      output,
      /lib\/greet\.f90: error: this file defines greet_, but inherit::src leaves it out/,
    );
  },
);

scenario(
  "a thin temporary archive gives the program that a whole one does, also with LTO",
  async (p) => {
    p.write({
      "../tools/plain": '#!/bin/sh\nexec ar "$@"',
      "src/greet.f90": "subroutine greet()\nprint *, 1\nend",
      "src/main.f90": "call greet()\nend",
    });
    assertMatch((await p.configure("exe_dep").build()).output, /^ar rsT /m);
    const thin = await p.sh("cksum bin/main.exe");
    assertMatch((await p.configure("exe_dep\ntool::ar plain").build()).output, /^plain rs \//m);
    assertEquals(await p.sh("cksum bin/main.exe"), thin);
    await p.configure("exe_dep\ntool::fflags -flto").build();
    assertEquals(await p.sh("bin/main.exe"), "1");
  },
);

scenario("many members are appended to the archive, and give the same program", async (p) => {
  const names = Array.from({ length: 101 }, (_, i) => `f${i}`);
  for (const name of names) p.write({ [`src/${name}.c`]: `void ${name}_(void) {}` });
  p.write({
    "../tools/plain": '#!/bin/sh\nexec ar "$@"',
    "src/main.f90": "call f100()\ncall f7()\nend",
  });
  assertMatch((await p.configure("exe_dep\ntool::arflags rucs").build()).output, /^ar qcT /m);
  const appended = await p.sh("cksum bin/main.exe");
  assertMatch((await p.configure("exe_dep\ntool::ar plain").build()).output, /^plain rs \//m);
  assertEquals(await p.sh("cksum bin/main.exe"), appended);
});
