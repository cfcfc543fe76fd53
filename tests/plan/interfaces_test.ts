// Interface files: made by the built-in generator or by f90aib, named, or not made.

import { assert, assertEquals, assertMatch } from "../deps.ts";
import { bothBackEnds, module, type Project } from "../project.ts";

function withMean(p: Project): Project {
  return p.write({
    "src/lib/precision.f90": module("precision", 4),
    "src/lib/scratch.f90": module("scratch", 3),
    "src/lib/mean.f90": `
      function mean(values, bias)
        use precision
        integer(kprecision), intent(in) :: values(:)
        integer, optional :: bias
        integer :: mean, local
        mean = sum(values) / size(values)
      end function`,
    "src/app/main.f90": "program main\ninclude 'mean.interface'\nprint *, mean([2, 4])\nend",
  });
}

bothBackEnds("an interface links its procedure, and is rewritten only on change", async (p) => {
  await withMean(p).build();
  assertEquals(await p.sh("bin/main.exe"), "3");
  const stamp = () => Deno.statSync(p.path("inc/mean.interface")).mtime;
  const before = stamp();

  p.edit("src/lib/mean.f90", "mean, local", "mean, other").edit(
    "src/lib/mean.f90",
    "= sum",
    "= 2 * sum",
  );
  assertEquals((await p.build()).compiled, ["mean"]);
  assertEquals(await p.sh("bin/main.exe"), "6");
  assertEquals(stamp(), before);

  await p.edit("src/lib/mean.f90", "integer, optional", "integer").fail(/bias/);
});

bothBackEnds("interfaces are named by file or by unit, or not made, by package", async (p) => {
  p.configure(`
    tool::geninterface ECMWF
    tool::interface::unit program
    tool::geninterface::off none
    pp::file 1
    tool::fppkeys KIND=8
  `).write({
    "src/file/By_File.F90": "subroutine one(x)\n  real(KIND) x\n  print *, kind(x)\nend",
    "src/unit/by_unit.f90": "subroutine Two\n  print *, 2\nend",
    "src/unit/unasked.f90": "subroutine spare\nend",
    "src/off/off.f90": "subroutine off\nend",
    "src/main.F90": `
      program main
      #include "By_File.interface"
      include 'two.interface'
      call one(1d0)
      call two
      end`,
  });
  await p.build();
  assertEquals(await p.sh("bin/main.exe"), "8 2");
  assertEquals(await p.sh("LC_ALL=C ls inc"), "By_File.interface spare.interface two.interface");
});

bothBackEnds("an interface in the tree is taken in place of a generated one", async (p) => {
  withMean(p).write({
    "src/app/mean.interface":
      "! mine\ninterface\nfunction mean(v, b)\ninteger v(:)\ninteger, optional :: b\nend\nend interface",
  });
  await p.build();
  assertMatch(await p.sh("bin/main.exe; cat inc/mean.interface"), /^3 ! mine/);
});

bothBackEnds("f90aib is run where it is declared, and named if it is absent", async (p) => {
  withMean(p).configure("tool::geninterface::lib f90aib");
  await p.fail([/'f90aib'.* is not on PATH/, /bld\.cfg:2/]);
  p.write({
    "../tools/f90aib":
      "#!/bin/sh\necho 'interface ! by f90aib'; grep -v ' = '; echo 'end interface'",
  });
  await p.build();
  assert(p.read("inc/mean.interface").includes("by f90aib"));
  await p.edit("src/lib/mean.f90", "= sum", "= 2 * sum").build();
  assertEquals(await p.sh("bin/main.exe"), "6");
});
