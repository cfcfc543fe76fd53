// `bld install`. What CMake makes of it is tested in tests/slow.

import { assert, assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { module, program, type Project, scenario } from "../project.ts";

async function install(p: Project, ...args: string[]): Promise<string> {
  const { code, output } = await p.bld("install", ...args);
  assertEquals(code, 0, output);
  return output;
}

async function listing(p: Project, folder: string): Promise<string[]> {
  const lines = await p.sh(
    `cd '${folder}'; find . -type f -printf '%P:%m\\n' -o -type l -printf '%P:%l\\n'`,
  );
  return lines.split(" ").sort();
}

scenario("a staged install has each file in its place, and serves from the prefix", async (p) => {
  p.write({
    "bld.toml": `
      root = "build"
      name = "grid"
      version = "1.2"
      sources = ["src", "include", "app", "example", "test"]
      tests = ["test"]
      targets = ["all", "libgrid.a"]
      fc = "gfortran"
      libraries = ["blas"]
      shared = true`,
    "src/grid.f90": `
      module grid
      contains
        integer function cells() bind(c)
          double precision :: ddot
          cells = nint(ddot(1, [2d0], 1, [3d0], 1))
        end function
      end module`,
    "src/private.h": "",
    "include/grid/api.h": "int cells(void);",
    "include/mesh/api.h": "",
    "include/grid.hpp": "",
    "include/README": "",
    "app/show.f90": program("show", "cells()", "grid"),
    "example/demo.f90": program("demo", 1),
    "test/helper.f90": module("helper", 1),
    "test/check.f90": program("check", "nonsense +", "helper"),
    "../user.f90": program("user", "2 * cells()", "grid"),
  });
  const prefix = `${p.top}/my site`;
  p.env.DESTDIR = "stage";
  await install(p, "--prefix", prefix);
  assert(!p.has(prefix));
  assertEquals(await listing(p, `stage${prefix}`), [
    "bin/show.exe:755",
    "include/grid.hpp:644",
    "include/grid.mod:644",
    "include/grid/api.h:644",
    "include/mesh/api.h:644",
    "lib/cmake/grid/grid-config-version.cmake:644",
    "lib/cmake/grid/grid-config.cmake:644",
    "lib/libgrid.a:644",
    "lib/libgrid.so.1.2:755",
    "lib/libgrid.so.1:libgrid.so.1.2",
    "lib/libgrid.so:libgrid.so.1.2",
    "lib/pkgconfig/grid.pc:644",
  ]);
  assert(p.has("build/lib/libgrid.so.1"), "the build has the file that the loader asks for");

  Deno.chmodSync(p.path(`stage${prefix}/bin/show.exe`), 0o644);
  const again = await install(p, "--prefix", prefix);
  assertEquals(again.match(/^Installed.*\/(.*)/gm).length, 1);

  p.env.PKG_CONFIG_PATH = `${prefix}/lib/pkgconfig`;
  await p.sh(`mv 'stage${prefix}' ..; rm -r build src; cd ..
    eval "gfortran user.f90 $(pkg-config --cflags --libs grid) -o user"`);
  assertEquals(await p.sh("../user; '../my site/bin/show.exe'"), "12 6");
  assertEquals(await p.sh("pkg-config --modversion grid"), "1.2");
  assertMatch(await p.sh("readelf -d ../user"), /\[libgrid\.so\.1\]/);
});

scenario(
  "static libraries that need each other link, also from a prefix with a quote",
  async (p) => {
    p.write({
      "bld.toml": `
      root = "build"
      sources = ["a", "b"]
      targets = ["liba.a", "libb.a"]
      cc = "gcc"
      cflags = "-fopenmp"`,
      "a/first.c": "int second(void);\nint first(void) { return second(); }",
      "b/second.c": "int third(void);\nint second(void) { return third(); }",
      "a/third.c": "#include <omp.h>\nint third(void) { return omp_get_num_threads(); }",
      "user.c": '#include <stdio.h>\nint first(void);\nint main(void) { printf("%d", first()); }',
    });
    await install(p, "--prefix", "o'd", "--libdir", "lib64");
    p.env.PKG_CONFIG_PATH = p.path("o'd/lib64/pkgconfig");
    assertEquals(await p.sh('eval "gcc user.c $(pkg-config --cflags --libs a)"; ./a.out'), "1");
  },
);

scenario("the user chooses what is installed, and where", async (p) => {
  const configure = (lines: string) =>
    p.write({
      "bld.toml": `root = "build"\nname = "k"\nsources = ["src"]\nfc = "gfortran"\n${lines}`,
    });
  p.write({ "src/a/k.f90": module("k", 1), "src/a/n.h": "1", "src/b/j.f90": module("j", 1, "k") });
  p.write({ "src/b/n.h": "2" });

  configure("installTargets = []");
  assertMatch(await install(p, "--prefix", "p"), /nothing to install/);

  configure('installTargets = ["libsrc__b.a"]\ninstallModuleDir = "lib/fortran"');
  assertMatch(await install(p, "--prefix", "p"), /k\.f90: warning: libsrc__b\.a uses the module k/);
  assert(p.has("p/lib/fortran/j.mod"));
  assertMatch(p.read("p/lib/pkgconfig/src__b.pc"), /^Cflags: -I\$\{prefix\}\/lib\/fortran /m);

  configure("");
  p.env.DESTDIR = "stage";
  assertMatch(await install(p, "--prefix", "/usr"), /several headers are called n\.h/);
  assertEquals(await p.sh("cd stage/usr/include; cat a/n.h b/n.h n.h"), "1 2 2");
  // pkg-config would leave out /usr/include itself.
  assert(p.has("stage/usr/include/k/k.mod"));
  assertMatch(
    await p.sh("pkg-config --cflags stage/usr/lib/pkgconfig/k.pc"),
    /-I\/usr\/include\/k\b/,
  );

  configure('installModuleDir = "../elsewhere"');
  const refused = await p.bld("install", "--prefix", "p");
  assertMatch(refused.output, /bld\.toml:5: error: installModuleDir names '\.\.\/elsewhere'/);
  assertNotMatch(refused.output, /Installed/);
});
