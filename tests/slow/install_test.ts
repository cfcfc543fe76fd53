// An installed library serves users of pkg-config and of CMake, after its prefix has been moved.

import { assertEquals, assertMatch, assertNotEquals } from "../deps.ts";
import { program, scenario } from "../project.ts";
import { LOOPBACK } from "../wrapper.ts";

/** `top` calls `base`, in Fortran and C++. Its header needs MPI's, and its code an outside library. */
const SOURCES = {
  "base/four.f90": `
    integer function four()
      character(4) :: text = "4"
      read (text, *) four
    end function`,
  "base/three.cpp": 'extern "C" int three() { try { throw 3; } catch (int n) { return n; } }',
  "top/top.f90": `
    module top
      interface
        integer function three() bind(c)
        end function
      end interface
    contains
      integer function total() bind(c)
        integer, external :: four, ten
        total = three() + four() + ten()
      end function
    end module`,
  "top/ready.c":
    '#include "top/top.h"\nint ready(void) { int on; MPI_Initialized(&on); return on; }',
  "include/top/top.h": "#include <mpi.h>\nint total(void), ready(void);",
  "../ten/ten.c": "int ten_(void) { return 10; }",
  "../user/in_c.c": `
    #include <stdio.h>
    #include <top/top.h>
    int main(void) { printf("%d %d\\n", total(), ready()); }`,
  "../user/in_fortran.f90": program("in_fortran", "total()", "top"),
  "../user/CMakeLists.txt": `
    cmake_minimum_required(VERSION 3.20)
    project(user C Fortran)
    find_package(Sea 3 QUIET)
    find_package(Sea 2.2 QUIET)
    if(Sea_FOUND)
      message(FATAL_ERROR "a version that is too old was taken")
    endif()
    find_package(Sea 2.0 REQUIRED)
    find_package(top 1...<3 REQUIRED)
    add_executable(in_c in_c.c)
    target_link_libraries(in_c top::top)
    add_executable(in_fortran in_fortran.f90)
    target_link_libraries(in_fortran sea::sea)
    add_executable(static_c in_c.c)
    target_link_libraries(static_c top::static)`,
};

for (const shared of [false, true]) {
  scenario(
    `${shared ? "shared" : "static"} libraries serve from a prefix that was moved`,
    async (p) => {
      Object.assign(p.env, LOOPBACK, { PKG_CONFIG_PATH: `${p.top}/ten` });
      p.write(SOURCES).write({
        "../ten/ten.pc": `Name: ten\nDescription: x\nVersion: 1\nLibs: -L${p.top}/ten -lten`,
        "bld.toml": `
        root = "build"
        name = "sea"
        version = "2.1.0"
        sources = ["base", "top", "include"]
        targets = ["libbase.a", "libtop.a"]
        fc = "gfortran"
        cc = "${shared ? "gcc" : "mpicc"}"
        cflags = "-I%{HERE}/include"
        libraries = ["mpi", "ten"]
        shared = ${shared}`,
      });
      await p.sh("cd ../ten; gcc -shared -fPIC ten.c -o libten.so");
      const installed = await p.bld("install", "--prefix", "../first");
      assertEquals(installed.code, 0, installed.output);
      await p.sh("mv ../first '../moved here'; rm -r build");
      const prefix = `${p.top}/moved here`;
      p.env.PKG_CONFIG_PATH = `${prefix}/lib/pkgconfig`;

      await p.sh(`cd ../user; flags=$(pkg-config --cflags --libs top)
      eval "gcc in_c.c -o in_c $flags; gfortran in_fortran.f90 -o in_fortran $flags"`);
      assertEquals(await p.sh("../user/in_c; ../user/in_fortran"), "17 0 17");
      assertEquals(await p.sh("pkg-config --print-requires top"), "base");

      await p.sh(
        `cd ../user; cmake -G Ninja -B b '-DCMAKE_PREFIX_PATH=${prefix}'; ninja -j 1 -C b`,
      );
      assertEquals(await p.sh("cd ../user/b; ./in_c; ./in_fortran; ./static_c"), "17 0 17 17 0");
      assertNotEquals((await p.run(["sh", "-c", "ldd ../user/b/static_c | grep libtop"])).code, 0);
      if (!shared) return;
      assertMatch(await p.sh(`ldd '${prefix}/lib/libtop.so'`), /libbase\.so\.2 => \S*moved here/);
    },
  );
}
