// Tells which well-known library a module, header or symbol comes from.

const BLAS_ROUTINES =
  "asum axpy copy dot[cu]? nrm2 rot(g|m|mg)? scal swap (g[be]|h[bep]|s[bpy])mv " +
  "t[bpr][ms]v ger[cu]? (h[ep]|s[py])r2? (ge|he|sy|tr)mm (he|sy)r2?k trsm";
/** A LAPACK routine's name is a precision, a kind of matrix, and what is done to it. */
const MATRICES = "bd g[begt] h[begps] op or p[bfopst] s[bfpty] t[bfgprz] un up";
const OPERATIONS = "sv[dx]? sdd tr[dfis] tf2 con rfs equ e[sv][cdrx]? gv[dx]? ls[desy]? eqr erf " +
  "[gm]?(qr|lq|ql|rq)[2f]? [gm]2[lr] [gm](br|hr|tr) qp3 [bh]rd ba[kl] sen syl exc e(bz|dc|in|mr)";
const AUXILIARIES = "bad cpy ev2 hqr mch n(ge|hs|sy|v2) py2 rf[bgtx]? rnv rtg scl set srt? ssq swp";

const anyOf = (words: string) => `(${words.replaceAll(" ", "|")})`;
const whole = (words: string) => new RegExp(`^${anyOf(words)}$`);

const SIGNS = Object.entries({
  openmp: whole(String.raw`omp_\w+ omp(_lib)?\.h gomp_\w+ kmpc_\w+`),
  mpi: whole(String.raw`mpi [op]?mpi_\w+ mpif?\.h`),
  netcdf: whole(
    String.raw`netcdf(\.h|\.inc|4?_\w*(f03|interfaces|data))? typesizes n(c|f|f90)_\w+`,
  ),
  hdf5: whole(String.raw`hdf5(_hl)?(\.h)? h5\w+`),
  blas: whole(
    String.raw`[sdcz]${anyOf(BLAS_ROUTINES)} i[sdcz]amax (sc|dz)(asum|nrm2) (cs|zd)(rot|scal) ` +
      String.raw`lsame xerbla cblas(_\w+|\.h)`,
  ),
  lapack: whole(
    `[sdcz]${anyOf(MATRICES)}${anyOf(OPERATIONS)} [sdcz]la${anyOf(AUXILIARIES)} ilaenv`,
  ),
  fftw3: whole(String.raw`fftw3\.(f|f03|h) d?fftw_\w+`),
});

/** How gfortran, flang and Intel's compilers name what is in a module. */
const IN_MODULE = /^__(\w+?)_MOD_|^_QM([a-z\d_]+)[A-Z]|^(\w+?)_mp_/;

/**
 * The name for `libraries` that provides this module, header or procedure, if it is a well-known
 * one. A procedure may be named as in the source, or as a linker reports it.
 */
export function libraryProviding(name: string): string | undefined {
  const module = IN_MODULE.exec(name)?.slice(1).find(Boolean);
  const plain = (module ?? name).toLowerCase().replace(/^_+|_+$/g, "");
  return SIGNS.find(([, sign]) => sign.test(plain))?.[0];
}
