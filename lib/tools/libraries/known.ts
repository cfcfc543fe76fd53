// The outside libraries that bld knows by name, and the ways to ask for their flags.

/** A command that prints flags, names for pkg-config, or flags that serve if a link accepts them. */
export type LookUp =
  | { readonly script: string }
  | { readonly packages: string }
  | { readonly link: string };

export interface KnownLibrary {
  /** The compiler wrappers that add it by themselves. */
  readonly wrappers?: RegExp;
  /** How the variables begin that Cray's module for it sets. Cray's wrappers then add it. */
  readonly crayVariables: string;
  /** They are tried in turn. */
  readonly fortran: readonly LookUp[];
  readonly c?: readonly LookUp[];
  /** Further flags for C and C++. */
  readonly cflags?: readonly string[];
  /** A C library that the flags for Fortran may name without saying where it is. */
  readonly base?: { readonly name: string; readonly script: string };
  /** The Debian package that has it. */
  readonly debian: string;
}

const scripts = (...commands: string[]) => commands.map((script) => ({ script }));
const packages = (...lists: string[]) => lists.map((names) => ({ packages: names }));
const links = (...flags: string[]) => flags.map((link) => ({ link }));

/** HDF5's scripts name static libraries unless given `-shlib`, which a static build may refuse. */
const hdf5Scripts = (...names: string[]) =>
  names.flatMap((name) => scripts(`${name} -show -shlib`, `${name} -show`));

/** These hold both BLAS and LAPACK. */
const BOTH_BY_PACKAGE = packages("openblas", "flexiblas", "mkl-dynamic-lp64-seq");
const BOTH_BY_LINK = links("-lopenblas", "-lflexiblas");

export const KNOWN_LIBRARIES: ReadonlyMap<string, KnownLibrary> = new Map(Object.entries({
  mpi: {
    wrappers: /^(mpi|h5p)/,
    crayVariables: "CRAY_MPICH",
    fortran: [
      // Intel MPI has a script for each compiler, and its mpif90 is gfortran's.
      ...scripts("mpifort -show", "mpif90 -show", "mpiifx -show", "mpiifort -show"),
      ...packages("mpi-fort"),
    ],
    c: [...scripts("mpicc -show"), ...packages("mpi-c")],
    // In C++, mpi.h would bring in the bindings that MPI 3 dropped, which need a further library.
    cflags: ["-DOMPI_SKIP_MPICXX", "-DMPICH_SKIP_MPICXX"],
    debian: "libopenmpi-dev",
  },
  netcdf: {
    crayVariables: "CRAY_NETCDF",
    fortran: [...scripts("nf-config --fc --fflags --flibs"), ...packages("netcdf-fortran")],
    c: [...packages("netcdf"), ...scripts("nc-config --cflags --libs")],
    base: { name: "netcdf", script: "nc-config --libs" },
    debian: "libnetcdff-dev",
  },
  hdf5: {
    wrappers: /^h5/,
    crayVariables: "CRAY_HDF5",
    fortran: [...hdf5Scripts("h5fc", "h5pfc"), ...packages("hdf5_fortran")],
    c: [...packages("hdf5"), ...hdf5Scripts("h5cc", "h5pcc")],
    debian: "libhdf5-dev",
  },
  blas: {
    crayVariables: "CRAY_LIBSCI",
    fortran: [...packages("blas"), ...BOTH_BY_PACKAGE, ...links("-lblas"), ...BOTH_BY_LINK],
    debian: "libblas-dev",
  },
  lapack: {
    crayVariables: "CRAY_LIBSCI",
    fortran: [
      ...packages("lapack blas"),
      ...BOTH_BY_PACKAGE,
      ...links("-llapack -lblas"),
      ...BOTH_BY_LINK,
    ],
    debian: "liblapack-dev",
  },
}));

/** What a look-up is called in a message. */
export function describeLookUp(lookUp: LookUp): string {
  if ("script" in lookUp) return lookUp.script.split(" ")[0];
  return "packages" in lookUp ? `pkg-config ${lookUp.packages}` : `the linker for ${lookUp.link}`;
}
