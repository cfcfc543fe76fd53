// `bld init` on projects that never had a configuration, and `bld new`.

import { assert, assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { module, program, scenario } from "../project.ts";

/** Writes the files into a project with no configuration, and returns what `bld init` says. */
async function init(p, files, ...args): Promise<string> {
  Object.assign(p.remove("bld.cfg").write(files).env, { FC: "", CC: "" });
  const { code, output } = await p.bld("init", ...args);
  assertEquals(code, 0, output);
  return output;
}

scenario("init: the file is formatted and well typed, and is written only once", async (p) => {
  assertMatch(await init(p, { "src/main.f90": "print *, 7\nend" }), /1 source\. Run 'bld build'/);
  await p.sh(`${Deno.execPath()} fmt --check bld.config.ts`);
  assertMatch((await p.bld("check")).output, /types checked\)/);
  await p.build();
  assertEquals(await p.sh("build/bin/main.exe"), "7");
  assertMatch((await p.bld("init", "--to", "toml")).output, /a configuration already/);
  p.write({ "bld.d.ts": "// mine" });
  assertMatch((await p.bld("init", "--types")).output, /not written by bld/);
});

const UNTIDY = {
  "model.f90": `
    program model
    #include "scale.h90"
      use shapes
      interface
        integer function from_c() bind(c)
        end function
      end interface
      include 'common.fi'
      call old(i)
    #ifdef __GFORTRAN__
      print '(5i3)', SCALE, sides(), from_c(), i, k
    #endif
    end program`,
  "inc/scale.h90": "#define SCALE 1",
  "inc/common.fi": "      common /c/ k",
  "lib/shapes.f90": "module shapes\ncontains\ninclude 'sides.f90'\nend module",
  "lib/sides.f90": "integer function sides()\nsides = 2\nend function",
  "my c/from.cc": '#include <api/from.hpp>\nextern "C" int from_c() { return *new int(THREE); }',
  "include/api/from.hpp": "#define THREE 3",
  "src/doc/old.f": "      SUBROUTINE OLD(I)\n      I = 4\n      END",
  "src/start.f": "      BLOCK DATA\n      COMMON /C/ K\n      DATA K /5/\n      END",
  "src/retired.f90": "subroutine retired\nuse long_gone\nend",
  "src/stray.o": "not an object",
  "cmake/CMakeFiles/id.c": "int main() { nonsense }",
  "docs/src/shapes.f90": "module shapes\nnonsense\nend module",
  "my scratch/try.f90": "program try\nnonsense\nend",
  ".gitignore": "*scratch/",
};

scenario("init: an untidy tree builds in both profiles, and the same in each syntax", async (p) => {
  assertMatch(await init(p, UNTIDY), /module long_gone\n.*src\/retired.f90/);
  const release = await p.build();
  assertNotMatch(release.output, /warning/);
  assertMatch(release.output, /-cpp .*-O2 .*model\.f90/);
  assertMatch((await p.build("--profile", "debug")).output, /-cpp .*-O0 -g .*model\.f90/);
  assertEquals(await p.sh("build/bin/model.exe; build/debug/bin/model.exe"), "1 2 3 4 5 1 2 3 4 5");
  assert(p.has("build/lib/libproject.a"));

  for (const [old, syntax] of [["bld.config.ts", "toml"], ["bld.toml", "cfg"]]) {
    await p.remove(old).bld("init", "--to", syntax);
    for (const profile of ["release", "debug"]) {
      assertMatch((await p.build("--profile", profile)).output, /^Using .*\nUp to date/);
    }
  }
});

scenario("init: git's ignores count, but not for a file that it tracks", async (p) => {
  p.write({ "src/kept.f90": program("kept", 1) });
  await p.sh("unset GIT_DIR GIT_INDEX_FILE; git init -q; git add src");
  await init(p, { ".gitignore": "*.f90", "src/junk.f90": program("junk", 2) });
  assertEquals((await p.bld("targets")).stdout.match(/\w+\.exe/g), ["kept.exe"]);
});

scenario("init: libraries are proposed for what is used or called", async (p) => {
  await init(p, {
    "app/main.F90": `
      program solver
      #if defined(PARALLEL) && NODES > 1
        use mpi
      #endif
        use netcdf
        use reader
        double precision :: ddot, omp_get_wtime, dscal(1) = 1
        print *, nint(ddot(1, dscal, 1, [3d0], 1)), omp_get_wtime() >= 0, nf90_noerr
      end program`,
    "src/reader.F90": "module reader\n#ifdef PARALLEL\nuse parallel_io\n#endif\nend",
    "src/parallel_io.f90": module("parallel_io", 1, "vendor"),
    "extras/win32/include/netcdf.inc": "not this one",
    "src/old_io.f": "      SUBROUTINE OLDIO\n      INCLUDE 'netcdf.inc'\n      END",
    "src/stand_in.f90": module("parallel", 1, "sizes"),
    "src/sizes.f90": module("sizes", 1),
    "src/fine.f90": "subroutine fine\nuse parallel, only: kparallel, n => ksizes\nend",
    "src/unused.f90": "subroutine unused\nuse parallel, only: rank\ncall mpi_barrier(rank, j)\nend",
    "test/main.f90": program("tester", 2),
  });
  assertMatch(p.read("bld.config.ts"), /libraries: \["blas", "netcdf", "openmp"\]/);
  assertMatch(p.read("bld.config.ts"), /exclude: \["src\/parallel_io.f90", "src\/unused.f90"\]/);
  await p.build();
  assertEquals(await p.sh("build/bin/solver.exe; build/bin/tester.exe"), "3 T 0 2");
});

scenario("init: it ends with what it could not settle", async (p) => {
  const said = await init(
    p,
    {
      "src/kinds.fypp": '#:include "common.fypp"\nmodule kinds\nend module',
      "include/common.fypp": "",
      "src/width.h.in": "#define WIDTH @WIDTH@",
      "src/matrix.c": '#include "matrix.h"\n#include <stdio.h>',
      "src/matrix.h": "#ifndef MATRIX_H\n#define MATRIX_H\n#include <far/away.h>\n#endif",
      "test/check.f90": program("check", 1, "checker_core", "kinds", "iso_fortran_env"),
    },
    "--to",
    "toml",
  );
  assertMatch(said, /nothing defines the header far\/away.h\n.*src\/matrix.c/);
  assertMatch(said, /nothing defines the module checker_core\n.*test\/check.f90/);
  assertMatch(
    said,
    /generate."fypp:f90" = "fypp -I%\{HERE\}\/include"\n.*\["include\/common.fypp"\]/,
  );
  assertMatch(said, /width\.h\.in\n.*\n.*generate."h.in:h" = "sed -e s\/@WIDTH@\/VALUE\/g"/);
});

const routine = (name: string, value = 0) => `subroutine ${name}\nprint *, ${value}\nend\n`;

scenario("init: every clash is named, and the advised list leaves what is current", async (p) => {
  const said = await init(
    p,
    {
      "Makefile": "OBJS = draw.o ink2.o",
      "src/draw.F90": "#include <halo.h>\ncall pen\ncall ink\ncall paper\nprint *, HALO\nend",
      "src/a_old_pen.f90": routine("pen", 1),
      "src/drawing_pen.f90": routine("pen", 1),
      "src/ink.f90": routine("ink"),
      "src/ink2.f90": routine("ink", 2),
      "src/paper.f90": routine("paper", 3),
      "src/ruler.f90": routine("ruler", 3),
      "src/off.F90": `#ifdef OFF\n${routine("paper")}#endif`,
      "memory/halo.h": "#define HALO 4",
      "memory/bak/halo.h": "#define HALO 0",
      "trials/one/paper.f90": routine("paper"),
      "trials/two/ruler.f90": routine("ruler"),
    },
    "--to",
    "toml",
  );
  assertMatch(said, /procedure pen\n.*src\/drawing_pen.f90 and src\/a_old_pen.f90/);
  assertMatch(said, /procedure ink\n.*src\/ink2.f90 and src\/ink.f90/);
  assertMatch(said, /header halo.h\n.*memory\/halo.h and memory\/bak\/halo.h/);
  assertMatch(said, /folder trials has alternatives to files in src\n.*paper.f90 and ruler.f90/);
  assertNotMatch(said, /off\.F90/);
  const [list] = /(?<='exclude':\n).*/.exec(said);
  await p.edit("bld.toml", "targets =", `exclude = [${list}]\ntargets =`).build();
  assertEquals(await p.sh("build/bin/draw.exe"), "1 2 3 4");
});

scenario("init: what only looks like a clash, or like a gap, draws no word", async (p) => {
  await p.write({ "pkg/kinds.f90": module("kinds", 1) }).sh(
    "mkdir src; ln -s ../pkg/kinds.f90 src",
  );
  const said = await init(p, {
    "src/grid.f90": module("grid", 2),
    "src/helpers.inc": module("helpers", 3),
    "src/main.F90": `#include "helpers.inc"\n${
      program("main", "kkinds, kgrid, khelpers", "kinds", "grid", "helpers")
    }`,
    "src/api.h": "#define API(name) name##_64",
    "compat/stdio.h": "#error not this one",
    "src/one.c": "#include <stdio.h>\n#include <api.h>\nvoid API(one)(void) {}",
    "src/two.c": '#include "api.h"\nvoid API(two)(void) {}',
    "test/aids/aid.def": "#define AID 0",
    "test/aided.c": "#include <aid.def>\nint main(void) { return AID; }",
    "examples/aids.f90": module("aids", 0),
    "examples/demo.f90": "call dam_break\nend",
    "src/test_cases/dam.f90": routine("dam_break"),
    "test/user.f90": program("user", 0, "aids"),
    "test/grid.f90": module("grid", 4),
    "test/check.f90": program("check", "kgrid", "grid"),
    "tools/plot/grid.f90": module("grid", 5),
    "tools/plot/plot.f90": program("plot", "kgrid", "grid"),
  });
  assertMatch(said, /Run 'bld build'\.\n$/);
  await p.build();
  assertEquals(await p.sh("cd build/bin; ./main.exe; ./check.exe; ./plot.exe"), "1 2 3 4 5");
});

scenario("init: it says what it turned on, and what the old build had besides", async (p) => {
  const said = await init(p, {
    "Makefile": `
      # FFLAGS = -DCOMMENTED
      include make.inc
      KEYS := $(KEYS) PARALLEL UNTESTED
      FFLAGS = -O2 -g -Wall -cpp -fopenmp \\
        -fconvert=big-endian -DNX=64 $(KEYS:%=-D%)
      clean: ; rm -rf *.o`,
    "make.inc": "LIBS = -L/opt/lib -lsea -lX11\nlibsea.a: sea.o",
    "src/CMakeLists.txt": `
      target_compile_definitions(sea PRIVATE
        TIDES LEVELS=3)
      set(CMAKE_Fortran_FLAGS "\${CMAKE_Fortran_FLAGS} -real-size 64 -fconvert=big-endian")`,
    "src/sea.f90": "#ifdef PARALLEL\n#endif\n!$omp barrier\nend",
    "build/CMakeCache.txt": "",
  });
  assertMatch(said, /Turned on openmp, for the directives in src\/sea.f90/);
  assertMatch(said, /Turned on -cpp, for the directives in src\/sea.f90/);
  assertMatch(said, /^Makefile: .*\n +Macros: NX=64 PARALLEL\n +Flags: -fconvert=big-endian\n/m);
  assertMatch(said, /CMakeLists.txt: .*\n +Macros: TIDES LEVELS=3\n +Flags: -real-size 64\n/);
  assertMatch(said, /^make.inc: .*\n +Flags: -lX11\n/m);
  assertMatch(p.read("bld.config.ts"), /root: "_build"/);
});

scenario("new: the library, the program and the test work at once", async (p) => {
  Object.assign(p.env, { FC: "", CC: "" });
  assertMatch((await p.bld("new", "../heat-flow")).stdout, /Try: cd .*heat-flow && bld run/);
  assertNotMatch((await p.bldIn("../heat-flow", "build")).output, /warning|error/);
  assertMatch(await p.sh("../heat-flow/build/bin/heat-flow"), /is 3\.0$/);
  assert(p.has("../heat-flow/build/lib/libheat-flow.a"));
  assertMatch((await p.bldIn("../heat-flow/src", "test")).stdout, /1 passed, 0 failed/);

  await p.bld("new", "size", "--to", "toml");
  await p.build("size/bld.toml");
  assertMatch((await p.bld("new", "size")).output, /not an empty folder\n.*bld init/);
  assertMatch((await p.bld("new", "3d")).output, /cannot name a Fortran module/);
  assertMatch((await p.bld("new", "all")).output, /meaning of its own/);
  assert(!p.has("3d"));
});

scenario(
  "init: a program's own file that lacks something is not changed for the library's",
  async (p) => {
    const said = await init(p, {
      "src/start.f90": module("start", 1),
      "app/alone/alone.f90": program("alone", "kstart", "start"),
      "app/coupled/start.f90": module("start", 2, "coupler"),
      "app/coupled/coupled.f90": program("coupled", "kstart", "start"),
    });
    assertMatch(said, /module coupler\n.*Needed by app\/coupled\/start.f90\.\n/);
    assertNotMatch(p.read("bld.config.ts"), /exclude/);
  },
);
