// Outside libraries by name, with the real ones.

import { libraryProviding } from "../../lib/tools/library_names.ts";
import { LibraryFinder } from "../../lib/tools/libraries.ts";
import { assertEquals } from "../deps.ts";
import { program, scenario } from "../project.ts";
import { LOOPBACK } from "../wrapper.ts";

scenario("each well-known library compiles and links, from Fortran and from C", async (p) => {
  Object.assign(p.env, LOOPBACK, { OMP_NUM_THREADS: "3" });
  p.configure("libraries OpenMP mpi netcdf hdf5 lapack fftw3\ntool::fflags::app -O1\npp::app 1");
  p.write({
    "src/app/all.F90": `
      program all
        use, intrinsic :: iso_c_binding
        use hdf5
        use mpi
        use netcdf
        !$ use omp_lib
        include 'fftw3.f03'
        double precision :: a(1, 1) = 2, b(1) = 8, ddot
        integer :: pivots(1), status
        logical :: started
        call dgesv(1, 1, a, 1, pivots, b, 1, status)
        call mpi_initialized(started, status)
        call h5open_f(status)
        call fftw_cleanup
      #if _OPENMP > 200000
        print *, omp_get_max_threads()
      #endif
        print *, nint(ddot(1, b, 1, b, 1)), started, status, trim(nf90_strerror(0))
      end program`,
    "src/in_c.c": `
      #include <hdf5.h>
      #include <mpi.h>
      #include <netcdf.h>
      #include <omp.h>
      #include <stdio.h>
      int main(void) {
        int started;
        MPI_Initialized(&started);
        printf("%d %d %d %s", omp_get_max_threads(), started, H5open(), nc_strerror(0));
      }`,
    "src/in_cxx.cpp":
      "#include <mpi.h>\nint main() { int started; return MPI_Initialized(&started); }",
  });
  await p.build();
  assertEquals(await p.sh("bin/all.exe"), "3 16 F 0 No error");
  assertEquals(await p.sh("bin/in_c.exe"), "3 0 0 No error");
});

scenario("a library from pkg-config is followed when it changes, and inherited", async (p) => {
  const install = (name, value) =>
    p.write({
      [`../${name}/tide.f90`]:
        `module tide\ncontains\ninteger function height()\nheight = ${value}\nend function\nend`,
      "../pc/tide.pc": `Name: tide\nDescription: x\nVersion: 1
Cflags: -I${p.top}/${name} -std=c99\nLibs: -L${p.top}/${name} -ltide`,
    }).sh(`cd ../${name}; gfortran -shared -fPIC tide.f90 -o libtide.so`);
  p.configure("libraries tide").write({ "src/show.f90": program("show", "height()", "tide") });
  await p.fail([/bld.cfg:2: error: the library 'tide' was not found/, /PKG_CONFIG_PATH/]);

  p.env.PKG_CONFIG_PATH = `${p.top}/pc`;
  await install("old", 1);
  await p.build();
  assertEquals(await p.sh("bin/show.exe"), "1");
  assertEquals((await p.build()).compiled, []);
  await install("new", 2);
  await p.build();
  assertEquals(await p.sh("bin/show.exe"), "2");

  p.write({ "../heir/bld.cfg": `dir::root $HERE\nuse ${p.root}\n` });
  assertEquals((await p.build("../heir")).compiled, []);
  assertEquals(await p.sh("../heir/bin/show.exe"), "2");
});

scenario("a well-known library that is missing says where it was looked for", async (p) => {
  p.configure("libraries netcdf").write({ "../tools/nf-config": "#!/bin/sh\nexit 1" });
  p.env.PKG_CONFIG_LIBDIR = p.top;
  await p.fail(/Asked nf-config, pkg-config netcdf-fortran/);
});

scenario("a compiler is known by its name, or else by its banner", (p) => {
  p.write({
    "../tools/mpifc": "#!/bin/sh\necho nvfortran 24.3-0 64-bit target",
    "../tools/ftn": "#!/bin/sh\necho Cray Fortran : Version 17.0.0",
  });
  const openmp = (tool) => new LibraryFinder(p.env).vendorOf(tool).openmp;
  assertEquals(
    ["ccache /opt/gcc/ifx -m64", "mpifc", "ftn", "flang-new-19"].map(openmp),
    ["-qopenmp", "-mp", "-homp", "-fopenmp"],
  );
});

Deno.test("modules, headers and symbols lead to their libraries, and others to none", () => {
  const signs = {
    openmp: "omp_lib GOMP_parallel __kmpc_fork_call omp_get_wtime_",
    mpi: "mpi_f08 mpif.h MPI_Init",
    netcdf: "netcdf.inc __netcdf_MOD_nf90_open _QMnetcdfPnf90_open netcdf_mp_nf90_open_",
    hdf5: "hdf5 H5Fopen",
    blas: "ddot_ zgemm idamax",
    lapack: "dgesv_ zheevd dlamch dorgqr",
    undefined: "greet_ step scale second delete sort clamp",
  };
  for (const [library, names] of Object.entries(signs)) {
    for (const name of names.split(" ")) assertEquals(`${libraryProviding(name)}`, library, name);
  }
});
