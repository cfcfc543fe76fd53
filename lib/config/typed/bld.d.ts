// The types of a bld.config.ts. Written by `bld init --types`; do not edit.
// deno-fmt-ignore-file

/** A build configuration. Paths are relative to its file. */
export interface Config {
  /** Configurations to read first, in any syntax. Strings may use their %{VARIABLES}. */
  extends?: string | readonly string[];
  /**
   * Whether files are known by their bare names, as under FCM, or by their paths.
   * Default: `fcm`. In bld.cfg: `conventions`.
   */
  conventions?: "fcm" | "native";
  /**
   * The folder that the build goes into. By default the folder of this file, or
   * `build` in it under the native conventions. In bld.cfg: `dir::root`.
   */
  root?: string;
  /** Moves one of the build's folders. In bld.cfg: `dir`. */
  dir?: {
    /** Default: `bin` in the root. */
    bin?: string;
    /** Default: `bld` in the root. */
    bld?: string;
    /** Default: `.cache` in the root. */
    cache?: string;
    /** Default: `cfg` in the root. */
    cfg?: string;
    /** Default: `done` in the root. */
    done?: string;
    /** Default: `etc` in the root. */
    etc?: string;
    /** Default: `flags` in the root. */
    flags?: string;
    /** Default: `inc` in the root. */
    inc?: string;
    /** Default: `lib` in the root. */
    lib?: string;
    /** Default: `obj` in the root. */
    obj?: string;
    /** Default: `ppsrc` in the root. */
    ppsrc?: string;
    /** Default: `src` in the root. */
    src?: string;
    /** Default: `tmp` in the root. */
    tmp?: string;
  };
  /**
   * The build's name, and that of its library unless `lib` says otherwise. In
   * bld.cfg: `name`.
   */
  name?: string;
  /**
   * The project's version, for the soname of a shared library and for `bld install`.
   * In bld.cfg: `version`.
   */
  version?: string;
  /**
   * What to build. By default every program, or else the library of all sources. In
   * bld.cfg: `target`.
   */
  targets?: readonly string[];
  /**
   * Packages, files or programs that `bld test` runs. Their sources stay out of
   * libraries. In bld.cfg: `tests`.
   */
  tests?: readonly string[];
  /**
   * Whether `bld test` runs several tests at once. Default: `true`. In bld.cfg:
   * `parallel_tests`.
   */
  parallelTests?: boolean;
  /**
   * Folders of sources with their sub-folders, or single files, in place of the
   * `src` folder. In bld.cfg: `sources`.
   */
  sources?: readonly string[];
  /**
   * Whether each folder below the `src` folder is a package. Default: `true`. In
   * bld.cfg: `search_src`.
   */
  searchSrc?: boolean;
  /**
   * Files and folders to leave out, as names or as patterns such as `*_old.f90` or
   * `doc/**`. In bld.cfg: `exclude`.
   */
  exclude?: readonly string[];
  /**
   * A rule such as `fypp:f90`, and the command that prints a source from such a
   * template. In bld.cfg: `generate`.
   */
  generate?: Readonly<Record<string, Command>>;
  /**
   * Further files that the command of this rule reads. In bld.cfg:
   * `generate_inputs`.
   */
  generateInputs?: Readonly<Record<string, readonly string[]>>;
  /**
   * Whether sources are pre-processed in a step of their own, before they are
   * scanned. Default: `false`. In bld.cfg: `pp`.
   */
  pp?: boolean;
  /**
   * A command through which pre-processed Fortran is piped, where `pp` is on. In
   * bld.cfg: `pp_filter`.
   */
  ppFilter?: Command;
  /**
   * Whether a program links just what it calls, found with no `exe_dep` or `DEPENDS
   * ON`. Default: `false`. In bld.cfg: `follow_calls`.
   */
  followCalls?: boolean;
  /**
   * Outside libraries: `openmp`, `mpi`, `netcdf`, `hdf5`, `blas`, `lapack`, or a
   * pkg-config name. In bld.cfg: `libraries`.
   */
  libraries?: readonly string[];
  /**
   * Packages and objects to link besides those found by scanning. Or "all" objects.
   * In bld.cfg: `exe_dep`.
   */
  exeDep?: "all" | readonly string[];
  /** Block data objects to link. In bld.cfg: `blockdata`. */
  blockData?: readonly string[];
  /**
   * The name of the executable made from the source with this base name, or
   * `package/name`. In bld.cfg: `exe_name`.
   */
  exeName?: Readonly<Record<string, string>>;
  /**
   * The library's name, without `lib` and the suffix. By default the package's. In
   * bld.cfg: `lib`.
   */
  lib?: string;
  /**
   * Whether code is position-independent, and each library is made as a `.so` too.
   * Default: `false`. In bld.cfg: `shared`.
   */
  shared?: boolean;
  /**
   * The linker that the compiler is to run. `BLD_LINKER` overrides it. Default:
   * `usual`. In bld.cfg: `linker`.
   */
  linker?: "usual" | "fastest" | "mold" | "lld" | "gold" | "bfd";
  /**
   * What `bld install` installs. By default the targets, less tests and examples. In
   * bld.cfg: `install::target`.
   */
  installTargets?: readonly string[];
  /**
   * Where `bld install` puts module files, below the prefix. By default with the
   * headers. In bld.cfg: `install::module_dir`.
   */
  installModuleDir?: string;
  /**
   * Dependencies not to look for in the sources, as TYPE or TYPE::name. In bld.cfg:
   * `excl_dep`.
   */
  exclDep?: readonly Dependency[];
  /**
   * Whether to ignore the dependencies that scanning finds. Default: `false`. In
   * bld.cfg: `no_dep`.
   */
  noDep?: boolean;
  /**
   * The type of the files with this extension, as type flags. In bld.cfg:
   * `infile_ext`.
   */
  infileExt?: Readonly<Record<string, readonly FileTypeFlag[]>>;
  /** The suffix of one type of output, with its dot. In bld.cfg: `outfile_ext`. */
  outfileExt?: {
    /** Default: `.mk`. */
    mk?: string;
    /** Default: `.o`. */
    obj?: string;
    /** Default: `.mod`. */
    mod?: string;
    /** Default: `.exe`. */
    exe?: string;
    /** Default: `.done`. */
    done?: string;
    /** Default: `.idone`. */
    idone?: string;
    /** Default: `.flags`. */
    flags?: string;
    /** Default: `.interface`. */
    interface?: string;
    /** Default: `.a`. */
    lib?: string;
    /** Default: `.tar`. */
    tar?: string;
    /** Default: `.etc`. */
    etc?: string;
    /** Default: `.cfg`. */
    cfg?: string;
  };
  /**
   * Finished builds to inherit from, by folder or configuration. The last has
   * priority. In bld.cfg: `use`.
   */
  use?: readonly string[];
  /**
   * Whether the targets of used builds are inherited. Default: `false`. In bld.cfg:
   * `inherit::target`.
   */
  inheritTargets?: boolean;
  /**
   * Whether the sources of used builds are inherited. Default: `true`. In bld.cfg:
   * `inherit::src`.
   */
  inheritSrc?: boolean;
  /**
   * Whether the `pp` settings of used builds are inherited. Default: `true`. In
   * bld.cfg: `inherit::pp`.
   */
  inheritPp?: boolean;
  /**
   * How interface files are made: built in (`ecmwf`), by `f90aib`, or not at all.
   * Default: `ecmwf`. In bld.cfg: `tool::geninterface`.
   */
  genInterface?: "ecmwf" | "f90aib" | "none";
  /**
   * Whether an interface file is named after its source file or its program unit.
   * Default: `file`. In bld.cfg: `tool::interface`.
   */
  interfaceName?: "file" | "program";
  /**
   * When the users of a module are recompiled. By default the compiler decides it.
   * Default: `auto`. In bld.cfg: `module_rule`.
   */
  moduleRule?: "auto" | "direct" | "chain" | "intel" | "source";
  /**
   * Whether a module's users start as soon as its file is there. Unset: with
   * gfortran and flang. In bld.cfg: `early_modules`.
   */
  earlyModules?: boolean;
  /**
   * The folder of the compile cache, which builds may share. Unset: no cache. In
   * bld.cfg: `cache_dir`.
   */
  cacheDir?: string;
  /**
   * The size that the compile cache is kept under, such as 500M or 5G. Default:
   * `5G`. In bld.cfg: `cache_size`.
   */
  cacheSize?: string;
  /**
   * Folders or files of programs. Each sees the library, which does not see them. In
   * bld.cfg: `apps`.
   */
  apps?: readonly string[];
  /** The same for programs that are not installed. In bld.cfg: `examples`. */
  examples?: readonly string[];
  /**
   * The folders to search for headers, in order. A package's come before those
   * around it. In bld.cfg: `include`.
   */
  include?: readonly string[];
  /**
   * Folders whose sources and headers replace those of the same name. The first
   * wins. In bld.cfg: `overlays`.
   */
  overlays?: readonly string[];
  /**
   * Whether a package is a dependency, which is compiled only as far as it is
   * needed. In bld.cfg: `external`.
   */
  external?: boolean;
  /**
   * Whether a dependency sees the project's own library in turn. In bld.cfg:
   * `uses_project`.
   */
  usesProject?: boolean;
  /**
   * The C++ compiler. Unset: the C compiler, which tells C++ by its extension. In
   * bld.cfg: `tool::cxx`.
   */
  cxx?: Command;
  /**
   * Options of the C++ compiler. Unset: those of the C compiler. In bld.cfg:
   * `tool::cxxflags`.
   */
  cxxflags?: ToolOptions;
  /**
   * The Fortran compiler; gfortran if it is unset and there is no f90. Default:
   * `f90`. In bld.cfg: `tool::fc`.
   */
  fc?: Command;
  /** Options of the Fortran compiler. In bld.cfg: `tool::fflags`. */
  fflags?: ToolOptions;
  /**
   * The Fortran compiler's option to compile without linking. Default: `-c`. In
   * bld.cfg: `tool::fc_compile`.
   */
  fcCompile?: Command;
  /**
   * The Fortran compiler's option for an include folder. Default: `-I`. In bld.cfg:
   * `tool::fc_include`.
   */
  fcInclude?: Command;
  /**
   * The Fortran compiler's option for a module folder. In bld.cfg:
   * `tool::fc_modsearch`.
   */
  fcModsearch?: Command;
  /**
   * The Fortran compiler's option to define a macro. Default: `-D`. In bld.cfg:
   * `tool::fc_define`.
   */
  fcDefine?: Command;
  /**
   * The Fortran compiler's option to name its output. Default: `-o`. In bld.cfg:
   * `tool::fc_output`.
   */
  fcOutput?: Command;
  /** The C compiler. Default: `cc`. In bld.cfg: `tool::cc`. */
  cc?: Command;
  /** Options of the C compiler. In bld.cfg: `tool::cflags`. */
  cflags?: ToolOptions;
  /**
   * The C compiler's option to compile without linking. Default: `-c`. In bld.cfg:
   * `tool::cc_compile`.
   */
  ccCompile?: Command;
  /**
   * The C compiler's option for an include folder. Default: `-I`. In bld.cfg:
   * `tool::cc_include`.
   */
  ccInclude?: Command;
  /**
   * The C compiler's option to define a macro. Default: `-D`. In bld.cfg:
   * `tool::cc_define`.
   */
  ccDefine?: Command;
  /**
   * The C compiler's option to name its output. Default: `-o`. In bld.cfg:
   * `tool::cc_output`.
   */
  ccOutput?: Command;
  /** The linker; if blank, the compiler of the main program. In bld.cfg: `tool::ld`. */
  ld?: Command;
  /** Options and libraries of the linker. In bld.cfg: `tool::ldflags`. */
  ldflags?: ToolOptions;
  /**
   * The linker's option to name its output. Default: `-o`. In bld.cfg:
   * `tool::ld_output`.
   */
  ldOutput?: Command;
  /**
   * The linker's option for a library folder. Default: `-L`. In bld.cfg:
   * `tool::ld_libsearch`.
   */
  ldLibsearch?: Command;
  /**
   * The linker's option to link a library. Default: `-l`. In bld.cfg:
   * `tool::ld_liblink`.
   */
  ldLiblink?: Command;
  /** The archiver. Default: `ar`. In bld.cfg: `tool::ar`. */
  ar?: Command;
  /** Options of the archiver. Default: `rs`. In bld.cfg: `tool::arflags`. */
  arflags?: ToolOptions;
  /** The Fortran pre-processor. Default: `cpp`. In bld.cfg: `tool::fpp`. */
  fpp?: Command;
  /** Macros to define for Fortran, as KEY or KEY=value. In bld.cfg: `tool::fppkeys`. */
  fppkeys?: ToolOptions;
  /**
   * Options of the Fortran pre-processor. Default: `-P -traditional`. In bld.cfg:
   * `tool::fppflags`.
   */
  fppflags?: ToolOptions;
  /**
   * The Fortran pre-processor's option to define a macro. Default: `-D`. In bld.cfg:
   * `tool::fpp_define`.
   */
  fppDefine?: Command;
  /**
   * The Fortran pre-processor's option for an include folder. Default: `-I`. In
   * bld.cfg: `tool::fpp_include`.
   */
  fppInclude?: Command;
  /** The C pre-processor. Default: `cpp`. In bld.cfg: `tool::cpp`. */
  cpp?: Command;
  /** Macros to define for C, as KEY or KEY=value. In bld.cfg: `tool::cppkeys`. */
  cppkeys?: ToolOptions;
  /** Options of the C pre-processor. Default: `-C`. In bld.cfg: `tool::cppflags`. */
  cppflags?: ToolOptions;
  /**
   * The C pre-processor's option to define a macro. Default: `-D`. In bld.cfg:
   * `tool::cpp_define`.
   */
  cppDefine?: Command;
  /**
   * The C pre-processor's option for an include folder. Default: `-I`. In bld.cfg:
   * `tool::cpp_include`.
   */
  cppInclude?: Command;
  /**
   * The make program, for `--executor make`. Default: `make`. In bld.cfg:
   * `tool::make`.
   */
  make?: Command;
  /** Options of make. In bld.cfg: `tool::makeflags`. */
  makeflags?: ToolOptions;
  /**
   * Make's option to keep quiet, given below `-v 2`. Default: `-s`. In bld.cfg:
   * `tool::make_silent`.
   */
  makeSilent?: Command;
  /**
   * Make's option for the number of jobs. Default: `-j`. In bld.cfg:
   * `tool::make_job`.
   */
  makeJob?: Command;
  /**
   * The shell that reads tool values, and that of the Makefile. Default: `/bin/sh`.
   * In bld.cfg: `tool::shell`.
   */
  shell?: Command;
  /** The packages that the sources use, by name. Each is read from its `fpm.toml`. */
  dependencies?: Readonly<Record<string, DependencyConfig>>;
  /** Commands that make sources and headers, by name. They need the native conventions. */
  rules?: Readonly<Record<string, RuleConfig>>;
  /** Settings for single programs, by the name of the executable. */
  programs?: Readonly<Record<string, ProgramConfig>>;
  /** Settings for packages and files, by name, such as "ocean" or "ocean/step.F90". */
  packages?: Readonly<Record<string, PackageConfig>>;
  /**
   * Further settings by name, of which `--profile` chooses one. The first is the default.
   * In bld.cfg: `profile::NAME::` before a label.
   */
  profiles?: Readonly<Record<string, Omit<Config, "extends" | "profiles">>>;
}

/** The settings of a package and those inside it, or of one file. */
export interface PackageConfig {
  /**
   * Folders of sources with their sub-folders, or single files, in place of the
   * `src` folder. In bld.cfg: `sources`.
   */
  sources?: readonly string[];
  /**
   * A package's folder (its sub-folders are not read), or one source file. In
   * bld.cfg: `src`.
   */
  src?: string;
  /**
   * Files and folders to leave out, as names or as patterns such as `*_old.f90` or
   * `doc/**`. In bld.cfg: `exclude`.
   */
  exclude?: readonly string[];
  /**
   * Whether sources are pre-processed in a step of their own, before they are
   * scanned. Default: `false`. In bld.cfg: `pp`.
   */
  pp?: boolean;
  /**
   * A command through which pre-processed Fortran is piped, where `pp` is on. In
   * bld.cfg: `pp_filter`.
   */
  ppFilter?: Command;
  /**
   * The library's name, without `lib` and the suffix. By default the package's. In
   * bld.cfg: `lib`.
   */
  lib?: string;
  /**
   * Dependencies not to look for in the sources, as TYPE or TYPE::name. In bld.cfg:
   * `excl_dep`.
   */
  exclDep?: readonly Dependency[];
  /**
   * Dependencies of a file that scanning does not find, as TYPE::name. In bld.cfg:
   * `dep`.
   */
  dep?: readonly Dependency[];
  /**
   * Whether to ignore the dependencies that scanning finds. Default: `false`. In
   * bld.cfg: `no_dep`.
   */
  noDep?: boolean;
  /** The type of one file, as type flags. In bld.cfg: `src_type`. */
  srcType?: readonly FileTypeFlag[];
  /**
   * Whether the sources of used builds are inherited. Default: `true`. In bld.cfg:
   * `inherit::src`.
   */
  inheritSrc?: boolean;
  /**
   * Whether the `pp` settings of used builds are inherited. Default: `true`. In
   * bld.cfg: `inherit::pp`.
   */
  inheritPp?: boolean;
  /**
   * How interface files are made: built in (`ecmwf`), by `f90aib`, or not at all.
   * Default: `ecmwf`. In bld.cfg: `tool::geninterface`.
   */
  genInterface?: "ecmwf" | "f90aib" | "none";
  /**
   * Whether an interface file is named after its source file or its program unit.
   * Default: `file`. In bld.cfg: `tool::interface`.
   */
  interfaceName?: "file" | "program";
  /**
   * Folders or files of programs. Each sees the library, which does not see them. In
   * bld.cfg: `apps`.
   */
  apps?: readonly string[];
  /** The same for programs that are not installed. In bld.cfg: `examples`. */
  examples?: readonly string[];
  /**
   * The folders to search for headers, in order. A package's come before those
   * around it. In bld.cfg: `include`.
   */
  include?: readonly string[];
  /**
   * Whether a package is a dependency, which is compiled only as far as it is
   * needed. In bld.cfg: `external`.
   */
  external?: boolean;
  /**
   * Whether a dependency sees the project's own library in turn. In bld.cfg:
   * `uses_project`.
   */
  usesProject?: boolean;
  /**
   * Options of the C++ compiler. Unset: those of the C compiler. In bld.cfg:
   * `tool::cxxflags`.
   */
  cxxflags?: ToolOptions;
  /** Options of the Fortran compiler. In bld.cfg: `tool::fflags`. */
  fflags?: ToolOptions;
  /** Options of the C compiler. In bld.cfg: `tool::cflags`. */
  cflags?: ToolOptions;
  /** The linker; if blank, the compiler of the main program. In bld.cfg: `tool::ld`. */
  ld?: Command;
  /** Options and libraries of the linker. In bld.cfg: `tool::ldflags`. */
  ldflags?: ToolOptions;
  /** Macros to define for Fortran, as KEY or KEY=value. In bld.cfg: `tool::fppkeys`. */
  fppkeys?: ToolOptions;
  /**
   * Options of the Fortran pre-processor. Default: `-P -traditional`. In bld.cfg:
   * `tool::fppflags`.
   */
  fppflags?: ToolOptions;
  /** Macros to define for C, as KEY or KEY=value. In bld.cfg: `tool::cppkeys`. */
  cppkeys?: ToolOptions;
  /** Options of the C pre-processor. Default: `-C`. In bld.cfg: `tool::cppflags`. */
  cppflags?: ToolOptions;
  /** Settings for the packages and files inside this one. */
  packages?: Readonly<Record<string, PackageConfig>>;
}

/** The settings of one program. They replace those of the top level. */
export interface ProgramConfig {
  /**
   * Packages and objects to link besides those found by scanning. Or "all" objects.
   * In bld.cfg: `exe_dep`.
   */
  exeDep?: "all" | readonly string[];
  /** Block data objects to link. In bld.cfg: `blockdata`. */
  blockData?: readonly string[];
}

/** A command that makes sources and headers. It runs in a folder of its own. */
export interface RuleConfig {
  /**
   * Shell text that makes the outputs, with `{in}` and `{out}` for its files. In
   * bld.cfg: `rule::command`.
   */
  command?: string;
  /**
   * What it reads: files, patterns, earlier rules' outputs, or programs of this
   * build. In bld.cfg: `rule::inputs`.
   */
  inputs?: readonly string[];
  /**
   * The sources and headers that it writes, in its working folder. In bld.cfg:
   * `rule::outputs`.
   */
  outputs?: readonly string[];
  /**
   * Files or patterns. It runs once for each file, as `{each}` and `{stem}`. In
   * bld.cfg: `rule::each`.
   */
  each?: readonly string[];
}

/** Where a dependency is to be had, and what is asked of it. */
export interface DependencyConfig {
  /** The dependency's folder. In bld.cfg: `dependency::path`. */
  path?: string;
  /**
   * The address of its repository, in place of a folder. In bld.cfg:
   * `dependency::git`.
   */
  git?: string;
  /**
   * The tag to fetch. Unset: the repository's default branch. In bld.cfg:
   * `dependency::tag`.
   */
  tag?: string;
  /** The branch to fetch, in place of a tag. In bld.cfg: `dependency::branch`. */
  branch?: string;
  /** The commit to fetch, in place of a tag. In bld.cfg: `dependency::rev`. */
  rev?: string;
  /**
   * Further macros for its sources, as KEY or KEY=value. In bld.cfg:
   * `dependency::macros`.
   */
  macros?: readonly string[];
  /** The features of its `fpm.toml` to turn on. In bld.cfg: `dependency::features`. */
  features?: readonly string[];
  /**
   * The profile of its `fpm.toml`, in place of features. In bld.cfg:
   * `dependency::profile`.
   */
  profile?: string;
  /**
   * Whether all but `bld test` go on without it. In bld.cfg:
   * `dependency::tests_only`.
   */
  testsOnly?: boolean;
}

/** What a configuration that is a function is given. */
export interface ConfigContext {
  /** The environment's variables. */
  readonly env: Readonly<Record<string, string | undefined>>;
  /** The value of `--profile`, if it was given. */
  readonly profile?: string;
}

/** A configuration that depends on the environment or the profile. */
export type ConfigFunction = (context: ConfigContext) => Config | Promise<Config>;

/** A string is shell text, in which $(NAME) is expanded first. An array is literal words. */
export type Command = string | readonly string[];

/** Options that replace those around them; or, with `add`, that come after them. */
export type ToolOptions = Command | { readonly add: Command };

/** A kind of dependency. */
export type DependencyKind = "USE" | "INTERFACE" | "INC" | "H" | "OBJ" | "EXE";

/** All dependencies of a kind, or one of them, such as "USE::netcdf". */
export type Dependency = DependencyKind | `${DependencyKind}::${string}`;

/** One trait of a type of file. */
export type FileTypeFlag =
  | "SOURCE" | "INCLUDE" | "FORTRAN" | "FORTRAN9X" | "FPP" | "FPP9X" | "C" | "CPP"
  | "INTERFACE" | "PROGRAM" | "MODULE" | "SUBROUTINE" | "FUNCTION" | "BLOCKDATA"
  | "BINARY" | "EXE" | "LIB" | "OBJ" | "SCRIPT" | "PVWAVE" | "SQL" | "GENLIST"
  | "SHELL" | "PERL" | "PYTHON" | "TCL";
