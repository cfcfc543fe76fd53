// The reference of environment variables. A test holds `VARIABLES` to what the code reads.

import { HEADER_PATHS } from "../../lib/tools/compilers.ts";
import { SESSION_VARIABLES, USER_VARIABLES } from "../../lib/tools/environment.ts";
import { code, codeList, page, table } from "./markdown.ts";

/** The variables that bld reads, under the heading of their table. */
export const VARIABLES: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  "Variables of bld": {
    BLD_CACHE_DIR: "The folder of the [compile cache](settings.md#cachedir). `--cache-dir` wins " +
      "over it, and it wins over `cacheDir`.",
    BLD_IGNORE_ENV: "Variables that should cause no rebuild, such as `'MY_RUN_* OMP_NUM_THREADS'`.",
    BLD_LINKER: "Overrides the setting [`linker`](settings.md#linker).",
    BLD_EXECUTABLE: "The self-extracting executable sets this to its own path. Do not set it.",
    BLD_SHIM: "The shim sets this to its own path. Do not set it.",
  },
  "Variables of FCM": {
    FCM_VERBOSE: "The default of `bld build -v`.",
    FCM_CONF_PATH: "The folders of a make's [site settings](../suites.md#site-settings), " +
      "separated by blanks or colons. They replace the usual ones.",
  },
  "Variables of fpm": {
    FPM_FC: "For an `fpm.toml`, the default of `--compiler`.",
    FPM_CC: "For an `fpm.toml`, the default of `--c-compiler`.",
    FPM_CXX: "For an `fpm.toml`, the default of `--cxx-compiler`.",
    FPM_AR: "For an `fpm.toml`, the default of `--archiver`.",
    FPM_FFLAGS: "For an `fpm.toml`, the default of `--flag`.",
    FPM_CFLAGS: "For an `fpm.toml`, the default of `--c-flag`.",
    FPM_CXXFLAGS: "For an `fpm.toml`, the default of `--cxx-flag`.",
    FPM_LDFLAGS: "For an `fpm.toml`, the default of `--link-flag`.",
    FPM_BUILD_DIR: "For an `fpm.toml`, the default of `--build-dir`.",
  },
  "Other variables": {
    FC: "The Fortran compiler that `bld init` and `bld new` write into a configuration.",
    CC: "The C compiler that `bld init` writes.",
    CXX: "The C++ compiler that `bld init` writes.",
    CRAYPE_VERSION:
      "If it is set, `bld init` prefers `ftn`, and `libraries` allows for Cray's wrappers.",
    DESTDIR: "`bld install` puts it before every path, but into no file.",
    DENO_DIR: "Deno's cache. When `bld` runs from a URL, it looks there to tell whether its " +
      "own code has changed.",
    HOME: "The meaning of `~`.",
    MAKEFLAGS: "The job slots and the mode of an [outer " +
      "make](../clusters.md#under-an-outer-make). Make's other options and its " +
      "command-line variables are removed from it, so that they cannot override a " +
      "generated Makefile. Make also exports those variables, and a tool value may " +
      "name them.",
    NO_COLOR: "Turns colour off.",
    PATH: "Where tools are found.",
    PKG_CONFIG: "The program to run in place of `pkg-config`.",
    PKG_CONFIG_PATH: "Where pkg-config looks for `libraries`.",
    PWD: "The working folder, as your shell spells it.",
    SLURM_NTASKS: "With `--launcher`, the default of `-j`.",
    TERM: "If it is `dumb`, there is no progress bar.",
    XDG_CACHE_HOME:
      "Where the [self-extracting executable](files.md#outside-a-build) unpacks itself.",
  },
};

export function renderEnvironment(): string {
  const tables = Object.entries(VARIABLES).flatMap(([title, variables]) => [
    `## ${title}`,
    table(
      ["Variable", "Effect"],
      Object.entries(variables).map(([name, effect]) => [code(name), effect]),
    ),
  ]);
  return page("Environment variables", "lib/tools/environment.ts", [
    ...tables,
    "## Which variables cause a rebuild",
    "A change to most variables only makes `bld` [ask the compiler " +
    "again](../rebuilds.md#compilers-and-wrappers). If the answer is the same, " +
    "nothing is compiled. A compiler that gives no answer, and a generator, " +
    "depend on all variables but those in `BLD_IGNORE_ENV` and those below. Only " +
    "digests of the environment are stored, but a tool's answer is stored as it " +
    "is given.",
    "These tell of the shell, the login or the batch job, and never count:",
    codeList(SESSION_VARIABLES.split(" ")),
    "These differ between users or hold secrets. They count for a generator, but " +
    "for a compiler only if they change its answer:",
    codeList(USER_VARIABLES.split(" ")),
    `Headers are also looked for on ${codeList(HEADER_PATHS)}, where the compiler does so.`,
    "Variables that are known to steer a compiler, such as `OMPI_FC` and " +
    "`__INTEL_POST_FFLAGS`, always count. They are listed in " +
    "`lib/tools/compilers.ts`.",
  ]);
}
