// A failure's advice names the cure, in the syntax of the user's configuration.

import { assertNotMatch } from "../deps.ts";
import { module, program, scenario } from "../project.ts";

scenario("a module or header in a file that is not compiled is pointed out", async (p) => {
  p.remove("bld.cfg").write({
    "bld.toml": 'fc = "gfortran"',
    "src/odd.fpp": module("odd", 1),
    "src/off.F90": `#ifdef ON\n${module("off", 1)}#endif`,
    "src/h/sizes.hpp": "",
    "src/h/width.h.in": "#define WIDTH @WIDTH@",
    "src/a.f90": program("a", 1, "odd"),
    "src/b.f90": program("b", 1, "off"),
    "src/c.F90": `#include "sizes.hpp"\n${program("c", 1)}`,
    "src/d.F90": `#include "width.h"\n${program("d", 1)}`,
  });
  await p.fail([
    /odd\.fpp:1 defines it.*\n.*infileExt\.fpp = \["FPP", "FPP9X", "SOURCE"\]/,
    /off\.F90:2 has it, but pre-processing takes it out.*fppkeys.*#ifdef ON/,
    /infileExt\.hpp = \["CPP", "INCLUDE"\]/,
    /width\.h\.in may be its template.*\n.*generate\."h\.in:h" = "sed -e s\/@WIDTH@\/VALUE\/g"/,
  ], "-k");
});

scenario("a failed link names the library, or the source that a key emptied", async (p) => {
  await p.remove("bld.cfg").write({
    "bld.config.ts": 'export default { fc: "gfortran", exeDep: "all" };',
    "src/report.F90": "#ifdef REPORT\nsubroutine report()\nend\n#endif",
    "src/main.f90": "call report()\ncall dgesv()\nend",
  }).fail([
    /libraries: \["lapack"\]/,
    /report\.F90:2: error: report is written here, but pre-processing/,
  ]);
});

scenario("pre-processor flags that damage Fortran are named", async (p) => {
  p.write({ "src/main.F90": "program main\ninteger linux\nend" });
  await p.configure("pp 1").fail(
    /main\.F90:2: error: .*macro linux.*\n.*-Ulinux to tool::fppflags/,
  );
  p.write({ "src/main.F90": program("main", "'a' // nonsense(") });
  await p.configure("pp 1\ntool::fppflags -P -C -traditional").fail(
    /Remove -C from tool::fppflags/,
  );
  await p.configure("pp 1\ntool::fppflags -P").edit("src/main.F90", "'a'", "(").fail(
    /main\.F90:2: warning: .*\n.*-traditional/,
  );
});

scenario("no spelling is guessed for a name that is external, or short", async (p) => {
  const { output } = await p.configure("excl_dep USE::oceans").write({
    "src/ocean.f90": module("ocean", 1) + module("ice", 1),
    "src/a.f90": program("a", 1, "oceans"),
    "src/b.f90": program("b", 1, "ace"),
  }).fail([/module oceans/, /module ace/], "-k");
  assertNotMatch(output, /Did you mean/);
});

scenario("old code gets the flag that compiles it, and a true mismatch gets none", async (p) => {
  p.write({
    "src/ranks.f": "      REAL A(2)\n      CALL F(A)\n      CALL F(B)\n      END",
    "src/types.f": "      CALL F(1)\n      END\n      SUBROUTINE F(X)\n      END",
    "src/hex.f": "      INTEGER I, J\n      DATA I /X'FF'/\n      DATA J /'ABCD'/\n      END",
    "src/long.f90": `#ifdef NEVER\nnonsense\n#endif\nprint *, ${"1 + ".repeat(40)}1\nend`,
    "src/wrong.f90": "call f(1)\ncontains\nsubroutine f(x)\nend subroutine\nend",
  });
  const { output } = await p.fail([
    /ranks\.f: error: the arguments .*\n.*add -fallow-argument-mismatch to tool::fflags/,
    /types\.f: error: the arguments/,
  ], "-k");
  assertNotMatch(output, /wrong\.f90: error: the arguments/);
  const flags = [...output.matchAll(/add (-\S+) to/g)].map(([, flag]) => flag);
  await p.configure(`tool::fflags ${flags.join(" ")}`).build("-t", "types.exe:hex.exe:long.exe");
});

scenario("a C name that a macro chooses is traced to its condition", async (p) => {
  const { output } = await p.configure("exe_dep").write({
    "src/draw.f90": "call paint\nend",
    "src/screen.c": "#ifdef TRAILING\n#define PAINT paint_\n#endif\nvoid PAINT(void) {}",
  }).fail(/screen\.c:2: error: .*paint_.*#ifdef TRAILING\n.*tool::cppkeys/);
  assertNotMatch(output, /DEPENDS ON/);
  await p.configure("exe_dep\ntool::cppkeys TRAILING").build();
});

scenario("a header of the tree that is on no path is pointed out", async (p) => {
  await p.remove("bld.cfg").write({
    "bld.toml": 'conventions = "native"',
    "src/api/sizes.h": "",
    "src/main.c": "#include <sizes.h>\nint main(void) { return 0; }",
  }).fail(/The tree has src\/api\/sizes\.h: add the folder that is meant to include\./);
});
