// `bld init` on projects that never had a configuration.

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
        double precision :: ddot, omp_get_wtime, dscal(1) = 1
        print *, nint(ddot(1, dscal, 1, [3d0], 1)), omp_get_wtime() >= 0, nf90_noerr
      end program`,
    "src/stand_in.f90": module("parallel", 1, "sizes"),
    "src/sizes.f90": module("sizes", 1),
    "src/fine.f90": "subroutine fine\nuse parallel, only: kparallel, n => ksizes\nend",
    "src/unused.f90": "subroutine unused\nuse parallel, only: rank\ncall mpi_barrier(rank, j)\nend",
    "test/main.f90": program("tester", 2),
  });
  assertMatch(p.read("bld.config.ts"), /libraries: \["blas", "netcdf", "openmp"\]/);
  assertMatch(p.read("bld.config.ts"), /exclude: \["src\/unused.f90"\]/);
  await p.build();
  assertEquals(await p.sh("build/bin/solver.exe; build/bin/tester.exe"), "3 T 0 2");
});

scenario(
  "init: an fpm.toml gives the folders, names, macros, links and dependencies",
  async (p) => {
    const said = await init(p, {
      "fpm.toml": `
      name = "sea"
      version = "VERSION"
      library.source-dir = "code"
      build = { link = "z", auto-executables = false }
      preprocess.cpp.macros = ["DEPTH=4", 'RELEASE="{version}"']
      dependencies.tide.path = "../tide"
      dev-dependencies.checker.path = "../checker"
      executable = [{ name = "wave", source-dir = "tools", main = "one.f90" }]`,
      "VERSION": "1.2.3",
      "code/sea.f90": module("sea", "DEPTH + ktide", "tide"),
      "tools/one.f90": program("one", "ksea, RELEASE", "sea"),
      "tools/unlisted.f90": program("unlisted", "nonsense +"),
      "test/main.f90": program("check", "kchecker", "checker"),
      "samples/other.f90": program("other", 1, "not_here"),
      "../tide/fpm.toml": 'name = "tide"\ndependencies.moon.path = "moon"',
      "../tide/src/tide.f90": module("tide", "10 * kmoon", "moon"),
      "../tide/moon/fpm.toml": 'name = "moon"\ndependencies.tide.path = ".."',
      "../tide/moon/src/moon.f90": module("moon", 3),
      "../checker/src/checker.f90": module("checker", 5),
    });
    assertMatch(said, /Run 'bld build'/);
    const { output } = await p.build();
    assertMatch(output, /-o wave.exe .* -lz/);
    assertNotMatch(output, /warning/);
    assertEquals(await p.sh("build/bin/wave.exe"), "34 1.2.3");
    assertEquals(await p.sh("ar t build/lib/libsea.a"), "moon.o sea.o tide.o");
    assertEquals((await p.bld("test", "--list")).stdout, "sea-test.exe\n");
  },
);

scenario("init: it ends with what it could not settle", async (p) => {
  const said = await init(
    p,
    {
      "fpm.toml":
        'name = "a"\ndev-dependencies.checker = { git = "https://example.org/c", tag = "v1" }',
      "src/fast.f90": module("solver", 1),
      "src/slow.f90": module("solver", 2),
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
  for (
    const expected of [
      /dependency checker .*\n.*example.org\/c at v1.*'sources' and to 'tests'/,
      /nothing defines the header far\/away.h, and the module checker_core\n.*test\/check.f90/,
      /alternatives for the module solver\n.*src\/fast.f90 and src\/slow.f90/,
      /generate."fypp:f90" = "fypp -I%\{HERE\}\/include"\n.*\["include\/common.fypp"\]/,
      /width\.h\.in\n.*\n.*generate."h.in:h" = "sed -e s\/@WIDTH@\/VALUE\/g"/,
    ]
  ) assertMatch(said, expected);
});

scenario("init: a faulty fpm.toml is reported by line, and nothing is written", async (p) => {
  p.remove("bld.cfg").write({ "fpm.toml": 'name = "a"\nversion = one' });
  assertMatch((await p.bld("init")).output, /^fpm.toml:2: error: invalid TOML/);
  assertEquals(p.has("bld.config.ts"), false);
  assertEquals(p.has("bld.d.ts"), false);
});
