// How outside libraries are looked up, with stand-ins for sites' scripts and vendors' compilers.

import { LibraryFinder } from "../../lib/tools/libraries.ts";
import { assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { program, type Project, scenario } from "../project.ts";

function find(p: Project, name: string, compiler = "gfortran", language = "fortran") {
  return new LibraryFinder(p.surroundings().env, "", p.root).find(name, language, compiler);
}

const printing = (text: string) => `#!/bin/sh\necho "${text}"`;
const pcFile = (cflags: string, libs: string) =>
  `Name: x\nDescription: x\nVersion: 1\nCflags: ${cflags}\nLibs: ${libs}`;

scenario("each flag of a .pc file goes to the compilers that take it, or is named", async (p) => {
  p.write({
    "pc/half.pc": pcFile("-I/opt/half -fdefault-real-8 -std=c99", "-L/opt/half -lhalf -z now"),
    "src/main.f90": program("main", 1),
  });
  // A module that is loaded lists the folder, which pkg-config would then leave out.
  Object.assign(p.env, { PKG_CONFIG_PATH: "pc", LIBRARY_PATH: "/opt/half" });
  assertEquals(find(p, "half").compile, ["-I/opt/half", "-fdefault-real-8"]);
  assertEquals(find(p, "half", "gcc", "c").compile, ["-I/opt/half", "-std=c99"]);
  assertEquals(find(p, "half").link.join(" "), "-L/opt/half -lhalf -z now -Wl,-rpath,/opt/half");
  assertEquals(find(p, "half", "nagfor").link.at(-1), "-Wl,-Wl,,-rpath,,/opt/half");
  const { warnings } = await p.configure("libraries half").plan();
  assertMatch(warnings, /bld\.cfg:2: warning: the library 'half' asks for -std=c99, which/);
});

scenario("the scripts of netCDF, HDF5 and MPI are understood as sites have them", (p) => {
  p.write({
    "../tools/nf-config": printing("gfortran -I/nf -L/usr/lib/nf -lnetcdff -lnetcdf"),
    "../tools/nc-config": printing("-L/usr/lib/nc -lnetcdf"),
    "../tools/h5fc": '#!/bin/sh\n[ "$*" = -show ] && echo gfortran -O3 -I/h5 -lhdf5_fortran',
    "../tools/mpifort": printing("gfortran -I/gnu -lmpi"),
    "../tools/mpif90": printing("gfortran -I/gnu -lmpi"),
    "../tools/mpiifx": printing("ifx -I/intel -i8 -lmpi"),
  });
  assertMatch(find(p, "netcdf").link.join(" "), /-lnetcdff .*-L\/usr\/lib\/nc -lnetcdf/);
  assertEquals(find(p, "hdf5").compile, ["-I/h5"]);
  assertEquals(find(p, "mpi", "ifx").compile, ["-I/intel", "-i8"]);
  assertEquals(find(p, "mpi", "flang-new").builtWith, { compiler: "gfortran", script: "mpifort" });

  p.env.CRAYPE_VERSION = "2.7";
  assertEquals(find(p, "netcdf", "ftn").compile, ["-I/nf"]);
  p.env.CRAY_NETCDF_DIR = "/opt/cray";
  assertEquals(find(p, "netcdf", "ftn").compile, []);
});

scenario("LAPACK needs no .pc file if it links", (p) => {
  p.env.PKG_CONFIG_LIBDIR = p.top;
  assertEquals(find(p, "lapack").link, ["-llapack", "-lblas"]);
  assertEquals(find(p, "lapack", "gfortran -nostdlib -Wl,-nostdlib"), undefined);
});

scenario("a link gets what its compilers need for each other's objects", async (p) => {
  const answering = (banner: string) => `#!/bin/sh\n[ "$1" = --version ] && echo "${banner}"`;
  p.write({
    "../tools/ifx": answering("ifx (IFX) 2025.2.0"),
    "../tools/nagfor": answering("NAG Fortran Compiler Release 7.2"),
    "../tools/applecc": answering("Apple clang version 16.0.0"),
    "../tools/mpif90": '#!/bin/sh\nexec gfortran "$@"',
    "../tools/mpicc": printing("gcc -I/mpi -lmpi"),
    "src/main.c": "int five(void), six(void);\nint main(void) { return five() + six(); }",
    "src/five.f90": "integer function five() bind(c)\nend",
    "src/six.cpp": 'extern "C" int six() { return 6; }',
    "src/alone.c": "int main(void) { return 0; }",
  });
  const planWith = (lines: string) =>
    p.write({ "bld.cfg": `dest $HERE\nfollow_calls 1\n${lines}` }).plan();

  const intel = await planWith("tool::fc ifx\ntool::cc applecc\nlibraries openmp");
  assertMatch(intel.command("bin/main.exe"), /^ifx .* -qopenmp -nofor-main -lc\+\+$/m);
  assertNotMatch(intel.command("obj/main.o"), /openmp/);
  assertMatch(intel.warnings, /applecc has no OpenMP/);

  const wrapped = await planWith("tool::fc mpif90\nlibraries mpi");
  assertMatch(wrapped.command("bin/alone.exe"), /^cc .* -lmpi$/m);
  assertNotMatch(wrapped.command("bin/main.exe"), /-lmpi/);

  const nag = await planWith("tool::fc nagfor\nshared 1\nname k\nversion 2.1\ntarget libk.a");
  assertMatch(nag.command("lib/libk.so"), /^nagfor -Wl,-shared -Wl,-Wl,,-soname,,libk\.so\.2 /);
});

scenario("NAG is asked what is left of a source with -F, which writes a file", async (p) => {
  p.configure("tool::fc nagfor\nfollow_calls 1\ntool::fppkeys A=1").write({
    "../tools/nagfor": `#!/bin/bash
      [ "$1" = --version ] && exec echo NAG Fortran Compiler Release 7.2
      [[ " $* " = *" -F "* ]] && exec gfortran "\${@/#-F/-E}"`,
    "src/main.F90": "program main\n#ifdef NAGFOR_ONLY\ncall gpu\n#endif\nend",
    "src/gpu.f90": "subroutine gpu\nuse cudafor\nend",
  });
  assertEquals((await p.plan()).compiled, ["main"]);
});
