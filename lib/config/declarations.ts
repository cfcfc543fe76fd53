// The one table of declarations. It drives the readers, validation, `convert` and the reference.

/** What a value is. `shell` is text for a shell; `words` and `paths` are lists that add up. */
export type ValueType = "flag" | "text" | "shell" | "path" | "words" | "paths";

/**
 * What may follow a label. `package` and `program` may be left out, to mean all; the others may not.
 * A `package` may also name one file, with or without its extension.
 */
export type ScopeType =
  | "none"
  | "package"
  | "program"
  | "dependency"
  | "named rule"
  | "new package"
  | "file"
  | "source name"
  | "extension"
  | "rule"
  | "output"
  | "folder";

export interface Declaration {
  /** The `bld.cfg` label, in lower case. */
  readonly label: string;
  readonly type: ValueType;
  readonly scope: ScopeType;
  readonly default?: string | boolean;
  /** The values it may take, if they are few; compared without regard to case. */
  readonly choices?: readonly string[];
  /** Whether only the native conventions have it. */
  readonly nativeOnly?: boolean;
  readonly about: string;
}

function tool(name: string, value: string, about: string, scope: ScopeType = "none") {
  return { label: `tool::${name}`, type: "shell", scope, default: value, about } as const;
}

/** The tools, by typed key. Their values are shell text. */
export const TOOLS = {
  fc: tool("fc", "f90", "The Fortran compiler; gfortran if it is unset and there is no f90."),
  fflags: tool("fflags", "", "Options of the Fortran compiler.", "package"),
  fcCompile: tool("fc_compile", "-c", "The Fortran compiler's option to compile without linking."),
  fcInclude: tool("fc_include", "-I", "The Fortran compiler's option for an include folder."),
  fcModsearch: tool("fc_modsearch", "", "The Fortran compiler's option for a module folder."),
  fcDefine: tool("fc_define", "-D", "The Fortran compiler's option to define a macro."),
  fcOutput: tool("fc_output", "-o", "The Fortran compiler's option to name its output."),
  cc: tool("cc", "cc", "The C compiler."),
  cflags: tool("cflags", "", "Options of the C compiler.", "package"),
  ccCompile: tool("cc_compile", "-c", "The C compiler's option to compile without linking."),
  ccInclude: tool("cc_include", "-I", "The C compiler's option for an include folder."),
  ccDefine: tool("cc_define", "-D", "The C compiler's option to define a macro."),
  ccOutput: tool("cc_output", "-o", "The C compiler's option to name its output."),
  ld: tool("ld", "", "The linker; if blank, the compiler of the main program.", "package"),
  ldflags: tool("ldflags", "", "Options and libraries of the linker.", "package"),
  ldOutput: tool("ld_output", "-o", "The linker's option to name its output."),
  ldLibsearch: tool("ld_libsearch", "-L", "The linker's option for a library folder."),
  ldLiblink: tool("ld_liblink", "-l", "The linker's option to link a library."),
  ar: tool("ar", "ar", "The archiver."),
  arflags: tool("arflags", "rs", "Options of the archiver."),
  fpp: tool("fpp", "cpp", "The Fortran pre-processor."),
  fppkeys: tool("fppkeys", "", "Macros to define for Fortran, as KEY or KEY=value.", "package"),
  fppflags: tool("fppflags", "-P -traditional", "Options of the Fortran pre-processor.", "package"),
  fppDefine: tool("fpp_define", "-D", "The Fortran pre-processor's option to define a macro."),
  fppInclude: tool(
    "fpp_include",
    "-I",
    "The Fortran pre-processor's option for an include folder.",
  ),
  cpp: tool("cpp", "cpp", "The C pre-processor."),
  cppkeys: tool("cppkeys", "", "Macros to define for C, as KEY or KEY=value.", "package"),
  cppflags: tool("cppflags", "-C", "Options of the C pre-processor.", "package"),
  cppDefine: tool("cpp_define", "-D", "The C pre-processor's option to define a macro."),
  cppInclude: tool("cpp_include", "-I", "The C pre-processor's option for an include folder."),
  make: tool("make", "make", "The make program, for `--executor make`."),
  makeflags: tool("makeflags", "", "Options of make."),
  makeSilent: tool("make_silent", "-s", "Make's option to keep quiet, given below `-v 2`."),
  makeJob: tool("make_job", "-j", "Make's option for the number of jobs."),
  shell: tool("shell", "/bin/sh", "The shell that reads tool values, and that of the Makefile."),
} as const satisfies Record<string, Declaration>;

function ofDependency<T extends ValueType>(name: string, type: T, about: string) {
  return { label: `dependency::${name}`, type, scope: "dependency", about } as const;
}

/** What is said of one dependency. */
const DEPENDENCY = {
  path: ofDependency("path", "path", "The dependency's folder."),
  git: ofDependency("git", "text", "The address of its repository, in place of a folder."),
  tag: ofDependency("tag", "text", "The tag to fetch. Unset: the repository's default branch."),
  branch: ofDependency("branch", "text", "The branch to fetch, in place of a tag."),
  rev: ofDependency("rev", "text", "The commit to fetch, in place of a tag."),
  macros: ofDependency("macros", "words", "Further macros for its sources, as KEY or KEY=value."),
  features: ofDependency("features", "words", "The features of its `fpm.toml` to turn on."),
  profile: ofDependency("profile", "text", "The profile of its `fpm.toml`, in place of features."),
  testsOnly: ofDependency("tests_only", "flag", "Whether all but `bld test` go on without it."),
} as const satisfies Record<string, Declaration>;

function ofRule<T extends ValueType>(name: string, type: T, about: string) {
  return { label: `rule::${name}`, type, scope: "named rule", nativeOnly: true, about } as const;
}

/** What is said of one rule. */
const RULE = {
  command: ofRule(
    "command",
    "text",
    "Shell text that makes the outputs, with `{in}` and `{out}` for its files.",
  ),
  inputs: ofRule(
    "inputs",
    "words",
    "What it reads: files, patterns, earlier rules' outputs, or programs of this build.",
  ),
  outputs: ofRule(
    "outputs",
    "words",
    "The sources and headers that it writes, in its working folder.",
  ),
  each: ofRule(
    "each",
    "words",
    "Files or patterns. It runs once for each file, as `{each}` and `{stem}`.",
  ),
} as const satisfies Record<string, Declaration>;

function native<T extends ValueType>(label: string, type: T, scope: ScopeType, about: string) {
  return { label, type, scope, nativeOnly: true, about } as const;
}

/** The settings that only the native conventions have. */
const NATIVE = {
  apps: native(
    "apps",
    "paths",
    "package",
    "Folders or files of programs. Each sees the library, which does not see them.",
  ),
  examples: native("examples", "paths", "package", "The same for programs that are not installed."),
  include: native(
    "include",
    "paths",
    "package",
    "The folders to search for headers, in order. A package's come before those around it.",
  ),
  overlays: native(
    "overlays",
    "paths",
    "none",
    "Folders whose sources and headers replace those of the same name. The first wins.",
  ),
  external: native(
    "external",
    "flag",
    "package",
    "Whether a package is a dependency, which is compiled only as far as it is needed.",
  ),
  usesProject: native(
    "uses_project",
    "flag",
    "package",
    "Whether a dependency sees the project's own library in turn.",
  ),
  cxx: native(
    "tool::cxx",
    "shell",
    "none",
    "The C++ compiler. Unset: the C compiler, which tells C++ by its extension.",
  ),
  cxxflags: native(
    "tool::cxxflags",
    "shell",
    "package",
    "Options of the C++ compiler. Unset: those of the C compiler.",
  ),
} as const satisfies Record<string, Declaration>;

/** Every declaration, by typed key. */
export const DECLARATIONS = {
  conventions: {
    label: "conventions",
    type: "text",
    scope: "none",
    default: "fcm",
    choices: ["fcm", "native"],
    about: "Whether files are known by their bare names, as under FCM, or by their paths.",
  },
  root: {
    label: "dir::root",
    type: "path",
    scope: "none",
    about: "The folder that the build goes into.",
  },
  dir: { label: "dir", type: "path", scope: "folder", about: "Moves one of the build's folders." },
  name: {
    label: "name",
    type: "text",
    scope: "none",
    about: "The build's name, and that of its library unless `lib` says otherwise.",
  },
  version: {
    label: "version",
    type: "text",
    scope: "none",
    about: "The project's version, for the soname of a shared library and for `bld install`.",
  },
  targets: {
    label: "target",
    type: "words",
    scope: "none",
    about: "What to build. By default every program, or else the library of all sources.",
  },
  tests: {
    label: "tests",
    type: "words",
    scope: "none",
    about: "Packages, files or programs that `bld test` runs. Their sources stay out of libraries.",
  },
  parallelTests: {
    label: "parallel_tests",
    type: "flag",
    scope: "none",
    default: true,
    about: "Whether `bld test` runs several tests at once.",
  },
  sources: {
    label: "sources",
    type: "paths",
    scope: "package",
    about:
      "Folders of sources with their sub-folders, or single files, in place of the `src` folder.",
  },
  src: {
    label: "src",
    type: "path",
    scope: "new package",
    about: "A package's folder (its sub-folders are not read), or one source file.",
  },
  searchSrc: {
    label: "search_src",
    type: "flag",
    scope: "none",
    default: true,
    about: "Whether each folder below the `src` folder is a package.",
  },
  exclude: {
    label: "exclude",
    type: "words",
    scope: "package",
    about:
      "Files and folders to leave out, as names or as patterns such as `*_old.f90` or `doc/**`.",
  },
  generate: {
    label: "generate",
    type: "shell",
    scope: "rule",
    about: "A rule such as `fypp:f90`, and the command that prints a source from such a template.",
  },
  generateInputs: {
    label: "generate_inputs",
    type: "paths",
    scope: "rule",
    about: "Further files that the command of this rule reads.",
  },
  pp: {
    label: "pp",
    type: "flag",
    scope: "package",
    default: false,
    about: "Whether sources are pre-processed in a step of their own, before they are scanned.",
  },
  ppFilter: {
    label: "pp_filter",
    type: "shell",
    scope: "package",
    about: "A command through which pre-processed Fortran is piped, where `pp` is on.",
  },
  followCalls: {
    label: "follow_calls",
    type: "flag",
    scope: "none",
    default: false,
    about: "Whether a program links just what it calls, found with no `exe_dep` or `DEPENDS ON`.",
  },
  libraries: {
    label: "libraries",
    type: "words",
    scope: "none",
    about:
      "Outside libraries: `openmp`, `mpi`, `netcdf`, `hdf5`, `blas`, `lapack`, or a pkg-config name.",
  },
  exeDep: {
    label: "exe_dep",
    type: "words",
    scope: "program",
    about: "Packages and objects to link besides those found by scanning. Empty: all objects.",
  },
  blockData: {
    label: "blockdata",
    type: "words",
    scope: "program",
    about: "Block data objects to link.",
  },
  exeName: {
    label: "exe_name",
    type: "text",
    scope: "source name",
    about:
      "The name of the executable made from the source with this base name, or `package/name`.",
  },
  lib: {
    label: "lib",
    type: "text",
    scope: "package",
    about: "The library's name, without `lib` and the suffix. By default the package's.",
  },
  shared: {
    label: "shared",
    type: "flag",
    scope: "none",
    default: false,
    about: "Whether code is position-independent, and each library is made as a `.so` too.",
  },
  linker: {
    label: "linker",
    type: "text",
    scope: "none",
    default: "usual",
    choices: ["usual", "fastest", "mold", "lld", "gold", "bfd"],
    about: "The linker that the compiler is to run. `BLD_LINKER` overrides it.",
  },
  installTargets: {
    label: "install::target",
    type: "words",
    scope: "none",
    about: "What `bld install` installs. By default the targets, less tests and examples.",
  },
  installModuleDir: {
    label: "install::module_dir",
    type: "text",
    scope: "none",
    about: "Where `bld install` puts module files, below the prefix. By default with the headers.",
  },
  exclDep: {
    label: "excl_dep",
    type: "words",
    scope: "package",
    about: "Dependencies not to look for in the sources, as TYPE or TYPE::name.",
  },
  dep: {
    label: "dep",
    type: "words",
    scope: "file",
    about: "Dependencies of a file that scanning does not find, as TYPE::name.",
  },
  noDep: {
    label: "no_dep",
    type: "flag",
    scope: "package",
    default: false,
    about: "Whether to ignore the dependencies that scanning finds.",
  },
  srcType: {
    label: "src_type",
    type: "text",
    scope: "file",
    about: "The type of one file, as type flags joined by `::`.",
  },
  infileExt: {
    label: "infile_ext",
    type: "text",
    scope: "extension",
    about: "The type of the files with this extension, as type flags joined by `::`.",
  },
  outfileExt: {
    label: "outfile_ext",
    type: "text",
    scope: "output",
    about: "The suffix of one type of output, with its dot.",
  },
  use: {
    label: "use",
    type: "paths",
    scope: "none",
    about: "Finished builds to inherit from, by folder or configuration. The last has priority.",
  },
  inheritTargets: {
    label: "inherit::target",
    type: "flag",
    scope: "none",
    default: false,
    about: "Whether the targets of used builds are inherited.",
  },
  inheritSrc: {
    label: "inherit::src",
    type: "flag",
    scope: "package",
    default: true,
    about: "Whether the sources of used builds are inherited.",
  },
  inheritPp: {
    label: "inherit::pp",
    type: "flag",
    scope: "package",
    default: true,
    about: "Whether the `pp` settings of used builds are inherited.",
  },
  genInterface: {
    label: "tool::geninterface",
    type: "text",
    scope: "package",
    default: "ecmwf",
    choices: ["ecmwf", "f90aib", "none"],
    about: "How interface files are made: built in (`ecmwf`), by `f90aib`, or not at all.",
  },
  interfaceName: {
    label: "tool::interface",
    type: "text",
    scope: "package",
    default: "file",
    choices: ["file", "program"],
    about: "Whether an interface file is named after its source file or its program unit.",
  },
  moduleRule: {
    label: "module_rule",
    type: "text",
    scope: "none",
    default: "auto",
    choices: ["auto", "direct", "chain", "intel", "source"],
    about: "When the users of a module are recompiled. By default the compiler decides it.",
  },
  earlyModules: {
    label: "early_modules",
    type: "flag",
    scope: "none",
    about:
      "Whether a module's users start as soon as its file is there. Unset: with gfortran and flang.",
  },
  cacheDir: {
    label: "cache_dir",
    type: "path",
    scope: "none",
    about: "The folder of the compile cache, which builds may share. Unset: no cache.",
  },
  cacheSize: {
    label: "cache_size",
    type: "text",
    scope: "none",
    default: "5G",
    about: "The size that the compile cache is kept under, such as 500M or 5G.",
  },
  ...NATIVE,
  ...RULE,
  ...DEPENDENCY,
  ...TOOLS,
} as const satisfies Record<string, Declaration>;

/** @internal The name of a declaration. */
export type Key = keyof typeof DECLARATIONS;
export type ToolKey = keyof typeof TOOLS;

/** The build's folders, and where each lies in the root unless `dir` moves it. */
export const FOLDERS = {
  bin: "bin",
  bld: "bld",
  cache: ".cache",
  cfg: "cfg",
  done: "done",
  etc: "etc",
  flags: "flags",
  inc: "inc",
  lib: "lib",
  obj: "obj",
  ppsrc: "ppsrc",
  src: "src",
  tmp: "tmp",
} as const;

/** @internal The name of one of a build's folders. */
export type Folder = keyof typeof FOLDERS;

/** The types of output, and their suffixes unless `outfile_ext` changes them. */
export const OUTPUT_SUFFIXES = {
  mk: ".mk",
  obj: ".o",
  mod: ".mod",
  exe: ".exe",
  done: ".done",
  idone: ".idone",
  flags: ".flags",
  interface: ".interface",
  lib: ".a",
  tar: ".tar",
  etc: ".etc",
  cfg: ".cfg",
} as const;

export type OutputType = keyof typeof OUTPUT_SUFFIXES;

export const DEPENDENCY_TYPES = ["USE", "INTERFACE", "INC", "H", "OBJ", "EXE"] as const;

export type DependencyType = typeof DEPENDENCY_TYPES[number];

// deno-fmt-ignore
export const TYPE_FLAGS = [
  "SOURCE", "INCLUDE", "FORTRAN", "FORTRAN9X", "FPP", "FPP9X", "C", "CPP", "INTERFACE", "PROGRAM",
  "MODULE", "SUBROUTINE", "FUNCTION", "BLOCKDATA", "BINARY", "EXE", "LIB", "OBJ", "SCRIPT", "PVWAVE",
  "SQL", "GENLIST", "SHELL", "PERL", "PYTHON", "TCL",
] as const;

export type TypeFlag = typeof TYPE_FLAGS[number];
