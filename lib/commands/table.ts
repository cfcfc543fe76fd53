// The sub-commands and their options. Parsing, help and completion all read this table.

import type { ToolOverrides } from "../config/overrides.ts";

export interface Option {
  readonly name: string;
  readonly letter?: string;
  /** What its value is called; absent for a switch. */
  readonly value?: string;
  readonly choices?: readonly string[];
  /** Its value when none follows it. */
  readonly implied?: string;
  /** Whether it may be given several times, with each value counting. */
  readonly repeats?: boolean;
  /** Whether FCM has it. Such an option wins a prefix that it shares with a newer one. */
  readonly legacy?: boolean;
  /** Whether it came after a release. It cannot be cut short, so old prefixes keep their meaning. */
  readonly whole?: boolean;
  readonly about: string;
}

export interface Subcommand {
  readonly about: string;
  /** Those in brackets may be left out. The last may be repeated if it has "...". */
  readonly operands: readonly string[];
  /** What the words after `--` are called, if they are passed on to another program. */
  readonly passes?: string;
  readonly options: readonly Option[];
  readonly example: string;
}

export const HELP: Option = { name: "help", letter: "h", about: "Show this help" };
const PROFILE: Option = { name: "profile", value: "NAME", about: "Use this profile's settings" };
const FEATURES: Option = {
  name: "features",
  value: "A,B",
  whole: true,
  about: "Use these features of an fpm.toml, in place of a profile",
};
const BUILD_DIR: Option = {
  name: "build-dir",
  value: "DIR",
  whole: true,
  about: "For an fpm.toml: build below DIR (default: FPM_BUILD_DIR, or build)",
};
const OFFLINE: Option = { name: "offline", whole: true, about: "Fetch no dependency" };
/** How the configuration is read. */
const READING = [PROFILE, FEATURES, BUILD_DIR, OFFLINE];
/** Which programs are started, and how. */
const STARTING: readonly Option[] = [
  {
    name: "target",
    value: "A,B",
    repeats: true,
    whole: true,
    about: "The programs with these names, in which * and ? are wild",
  },
  {
    name: "runner",
    value: "COMMAND",
    whole: true,
    about: "Start each program through COMMAND, such as 'mpiexec -n 4'",
  },
  { name: "runner-args", value: "ARGUMENTS", whole: true, about: "Put these after the runner" },
];
const VERBOSE: Option = { name: "verbose", whole: true, about: "Show the commands of the build" };
const CONFIG: Option = { name: "config", value: "CONFIG", about: "The configuration to use" };
const JOBS: Option = {
  name: "jobs",
  letter: "j",
  value: "N",
  legacy: true,
  about: "Run N commands at once (default: the CPUs, at most 8)",
};
const WATCH: Option = {
  name: "watch",
  letter: "w",
  whole: true,
  about: "Do it again whenever something changes",
};
const LAUNCHER: Option = {
  name: "launcher",
  value: "COMMAND",
  about: "Start each compile through COMMAND, such as srun",
};
const TRACE: Option = {
  name: "trace",
  value: "FILE",
  about: "Write a trace for Perfetto or chrome://tracing",
};
const JSON_OUTPUT: Option = { name: "json", about: "Print JSON" };
const IGNORE_LOCK: Option = {
  name: "ignore-lock",
  legacy: true,
  about: "Go on even if the build is locked",
};
const CACHE_DIR: Option = {
  name: "cache-dir",
  value: "DIR",
  about: "The compile cache (default: BLD_CACHE_DIR)",
};
const TARGETS: Option = {
  name: "targets",
  letter: "t",
  value: "A:B",
  legacy: true,
  about: "These targets, in place of the configuration's",
};
const OUTPUT: Option = { name: "output", letter: "o", value: "FILE", about: "Where to write it" };
const TO: Option = {
  name: "to",
  value: "SYNTAX",
  choices: ["ts", "toml", "cfg"],
  about: "The syntax to write",
};

/** An option that changes a setting of the tools for one run. */
interface ToolOption extends Option {
  readonly key: keyof ToolOverrides;
}

function toolOption(name: string, key: keyof ToolOverrides, about: string): ToolOption {
  const isFlags = key.endsWith("flags");
  return { name, key, about, value: isFlags ? "FLAGS" : "COMMAND", repeats: isFlags, whole: true };
}

export const TOOL_OPTIONS: readonly ToolOption[] = [
  toolOption("compiler", "fc", "Use this Fortran compiler"),
  toolOption("c-compiler", "cc", "Use this C compiler"),
  toolOption("cxx-compiler", "cxx", "Use this C++ compiler"),
  toolOption("archiver", "ar", "Use this archiver"),
  toolOption("flag", "fflags", "Add these to every Fortran compile"),
  toolOption("c-flag", "cflags", "Add these to every C compile"),
  toolOption("cxx-flag", "cxxflags", "Add these to every C++ compile"),
  toolOption("link-flag", "ldflags", "Add these to every link"),
];

function installFolder(name: string, what: string, usual: string): Option {
  const about = `Where ${what} go, below the prefix (default: ${usual})`;
  return { name, value: "DIR", whole: true, about };
}

export const COMMANDS: ReadonlyMap<string, Subcommand> = new Map(Object.entries(
  {
    build: {
      about: "Bring the targets up to date",
      operands: ["[CONFIG]"],
      options: [
        JOBS,
        TARGETS,
        { name: "tests", whole: true, about: "Also build the tests (native conventions)" },
        { name: "full", letter: "f", legacy: true, about: "Rebuild everything, without the cache" },
        {
          name: "keep-going",
          letter: "k",
          about: "After a failure, build what does not depend on it",
        },
        { name: "dry-run", letter: "n", about: "Show what would run, and change nothing" },
        { ...JSON_OUTPUT, about: "With -n: print JSON" },
        { name: "watch", letter: "w", about: "Build again whenever something changes" },
        {
          name: "verbose",
          letter: "v",
          value: "0-3",
          implied: "2",
          legacy: true,
          about: "How much to print (default: FCM_VERBOSE, or 1)",
        },
        {
          name: "stage",
          letter: "s",
          value: "STAGE",
          legacy: true,
          about: "Stop after setup, pp, gd (scan), gi (interfaces) or make",
        },
        {
          name: "archive",
          letter: "a",
          legacy: true,
          about: "Pack the intermediate folders afterwards",
        },
        { name: "clean", legacy: true, about: "Remove what bld made, and build nothing" },
        IGNORE_LOCK,
        {
          name: "executor",
          value: "HOW",
          choices: ["direct", "make"],
          about: "What runs the commands",
        },
        CACHE_DIR,
        LAUNCHER,
        TRACE,
        ...READING,
        ...TOOL_OPTIONS,
      ],
      example: "bld build -j 4 -t model.exe",
    },
    make: {
      about: "Build from an fcm-make.cfg, as 'fcm make' does",
      operands: ["[DECLARATION...]"],
      options: [
        {
          name: "config-file",
          letter: "f",
          value: "FILE",
          repeats: true,
          legacy: true,
          about: "Read FILE (default: fcm-make.cfg)",
        },
        {
          name: "file",
          value: "FILE",
          repeats: true,
          legacy: true,
          about: "The same as --config-file",
        },
        {
          name: "config-file-path",
          letter: "F",
          value: "DIR",
          repeats: true,
          legacy: true,
          about: "Also look in DIR for these and for included files",
        },
        { name: "directory", letter: "C", value: "DIR", legacy: true, about: "The destination" },
        JOBS,
        {
          name: "new",
          letter: "N",
          legacy: true,
          about: "First delete the state and the steps' folders",
        },
        {
          name: "name",
          letter: "n",
          value: "NAME",
          legacy: true,
          about: "Use fcm-makeNAME.cfg, .fcm-makeNAME and so on",
        },
        {
          name: "archive",
          letter: "a",
          legacy: true,
          about: "Pack the intermediate folders afterwards",
        },
        { name: "quiet", letter: "q", repeats: true, legacy: true, about: "Print less" },
        { name: "verbose", letter: "v", repeats: true, legacy: true, about: "Print more" },
        { name: "dry-run", whole: true, about: "Show what would run, and change nothing" },
        { ...JSON_OUTPUT, whole: true, about: "With --dry-run: print JSON" },
        { name: "clean", whole: true, about: "Remove what bld made, and build nothing" },
        WATCH,
        IGNORE_LOCK,
        CACHE_DIR,
        LAUNCHER,
        TRACE,
      ],
      example: "bld make -j 4 -C out -f ../fcm-make.cfg build.prop{fc.flags}=-O2",
    },
    run: {
      about: "Build a program, and run it",
      operands: ["[PROGRAM]"],
      passes: "ARGUMENTS",
      options: [
        { name: "example", whole: true, about: "Choose among the examples" },
        { name: "all", whole: true, about: "Run every application, or every example, in turn" },
        { name: "list", whole: true, about: "Only list the programs" },
        ...STARTING,
        WATCH,
        VERBOSE,
        JOBS,
        CONFIG,
        ...READING,
        ...TOOL_OPTIONS,
      ],
      example: "bld run model -- input.nml",
    },
    test: {
      about: "Build and run the tests, or those with a FILTER in their name",
      operands: ["[FILTER...]"],
      passes: "ARGUMENTS",
      options: [
        JOBS,
        {
          name: "timeout",
          value: "SECONDS",
          about: "Stop a test after this long (default: 300; 0 for never)",
        },
        { name: "show-output", about: "Also show the output of the tests that pass" },
        { name: "list", about: "Only list the tests" },
        ...STARTING,
        WATCH,
        VERBOSE,
        CONFIG,
        ...READING,
        ...TOOL_OPTIONS,
      ],
      example: "bld test --timeout 60",
    },
    install: {
      about: "Build, and copy programs, libraries and headers into place",
      operands: ["[CONFIG]"],
      options: [
        { name: "prefix", value: "DIR", about: "Where to, below $DESTDIR (default: /usr/local)" },
        installFolder("bindir", "programs", "bin"),
        installFolder("libdir", "libraries", "lib"),
        installFolder("includedir", "headers and module files", "include"),
        { name: "list", whole: true, about: "Print the files, and install none" },
        VERBOSE,
        JOBS,
        TARGETS,
        ...READING,
        ...TOOL_OPTIONS,
      ],
      example: "bld install --prefix site",
    },
    update: {
      about: "Fetch the git dependencies anew, or those with these names",
      operands: ["[NAME...]"],
      options: [
        { name: "fetch-only", about: "Fetch only those that have not been fetched" },
        CONFIG,
        PROFILE,
        FEATURES,
        BUILD_DIR,
      ],
      example: "bld update",
    },
    makefile: {
      about: "Write a Makefile that builds without bld",
      operands: ["[CONFIG]"],
      options: [TARGETS, IGNORE_LOCK, ...READING, ...TOOL_OPTIONS],
      example: "bld makefile",
    },
    why: {
      about: "Explain what a target or a changed file would rebuild",
      operands: ["TARGET|FILE", "[CONFIG]"],
      options: [JSON_OUTPUT, CACHE_DIR, ...READING, ...TOOL_OPTIONS],
      example: "bld why model.exe",
    },
    targets: {
      about: "List what can be built",
      operands: ["[CONFIG]"],
      options: [{ name: "all", about: "Also list objects and includes" }, JSON_OUTPUT, ...READING],
      example: "bld targets --all",
    },
    graph: {
      about: "Draw which modules or packages use which",
      operands: ["[CONFIG]"],
      options: [
        {
          name: "format",
          value: "FORMAT",
          choices: ["dot", "mermaid", "json"],
          about: "The notation",
        },
        { ...JSON_OUTPUT, about: "The same as --format json" },
        { name: "packages", about: "Draw packages instead of modules" },
        {
          name: "around",
          value: "FILE",
          about: "Only the neighbours of this file, module or package",
        },
        { name: "depth", value: "N", about: "With --around: how many uses away (default: 1)" },
        TARGETS,
        ...READING,
      ],
      example: "bld graph --packages --format mermaid",
    },
    report: {
      about: "Write a web page on where the last build's time went",
      operands: ["[CONFIG]"],
      options: [OUTPUT, TARGETS, ...READING],
      example: "bld report -o report.html",
    },
    "compile-commands": {
      about: "Write compile_commands.json, for editors and language servers",
      operands: ["[CONFIG]"],
      options: [OUTPUT, TARGETS, ...READING, ...TOOL_OPTIONS],
      example: "bld compile-commands",
    },
    clean: {
      about: "Remove what bld made, in every profile or in one",
      operands: ["[CONFIG]"],
      options: [IGNORE_LOCK, PROFILE, BUILD_DIR],
      example: "bld clean",
    },
    new: {
      about: "Start a project with a library, a program and a test",
      operands: ["NAME"],
      options: [TO],
      example: "bld new heat",
    },
    init: {
      about: "Write a configuration for the sources in a folder",
      operands: ["[FOLDER]"],
      options: [TO, { name: "types", about: "Only write or refresh bld.d.ts" }],
      example: "bld init --types",
    },
    convert: {
      about: "Print the configuration in another syntax",
      operands: ["[CONFIG]"],
      options: [TO, PROFILE, FEATURES],
      example: "bld convert --to ts bld.cfg",
    },
    check: {
      about: "Validate the configuration without building",
      operands: ["[CONFIG]"],
      options: [...READING],
      example: "bld check",
    },
    config: {
      about: "Show the settings in force, and the line that each came from",
      operands: ["[CONFIG]"],
      options: [
        { name: "for", value: "PACKAGE|FILE", about: "Those of one package or source" },
        JSON_OUTPUT,
        ...READING,
      ],
      example: "bld config --for physics",
    },
    cache: {
      about: "Show the size of the compile cache, or prune it",
      operands: ["[CONFIG]"],
      options: [
        {
          name: "prune",
          value: "SIZE",
          about: "Remove the oldest entries, down to SIZE (0 empties it)",
        },
        CACHE_DIR,
        ...READING,
      ],
      example: "bld cache --cache-dir cache --prune 500M",
    },
    shim: {
      about: "Write an fcm launcher into a folder, for wrapper scripts",
      operands: ["FOLDER"],
      options: [],
      example: "bld shim ext/FCM/bin",
    },
    completion: {
      about: "Print the completion script for a shell",
      operands: ["bash|zsh"],
      options: [],
      example: "bld completion bash",
    },
  } satisfies Record<string, Subcommand>,
));
