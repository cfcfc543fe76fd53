// The reference of an fcm-make.cfg: its declarations, properties and targets.

import { CLASSES, FORMS, GENERAL } from "../../lib/config/fcm_make/labels.ts";
import { PROPERTIES, type StepClass } from "../../lib/config/fcm_make/properties.ts";
import { joinWords } from "../../lib/base/shell.ts";
import { code, page, table } from "./markdown.ts";
import { Notes } from "./notes.ts";

const LABELS = {
  "steps": "The steps to run, in order. Each writes to `DEST/STEP`.",
  "step.class": "As in `step.class[NAME ...] = build`, the class of further steps.",
  "use":
    "Finished makes to [build on](../suites.md#building-on-another-make). The last has priority.",
  "dest": "The destination, unless `-C` gives one.",
  "name": "The make's name, as `-n` gives it.",
  "description": "A remark, which has no effect.",
  "require-version":
    "The oldest and newest releases of FCM that will do. They are compared with 2021.05.0.",
  "extract.ns":
    "The projects. Each is copied to `extract/PROJECT`, without links and hidden files.",
  "extract.location{base}":
    "The tree of a project, as in `extract.location[ocean]`. A relative one " +
    "starts at the primary [location](#locations), or else at the working folder.",
  "extract.location{primary}":
    "Where a project's relative locations start. By default it is the keyword of " +
    "the project's name. If it is a URL, a project with no location is its " +
    "`trunk`.",
  "extract.location{diff}":
    "Whole trees whose edits, additions and deletions apply. Each is compared " +
    "with the base that you declare, and not with the point at which it branched. " +
    "`diff3` merges the edits.",
  "extract.path-excl": "Paths of a project to leave out. With no `[PROJECT]`, it holds for the " +
    "projects listed so far.",
  "extract.path-incl": "Paths to take although `path-excl` covers them.",
  "extract.path-root": "The subtree of a project to take in place of the whole.",
  "mirror.target": "Where the extracts are sent, as `[[USER@]HOST:]PATH`. A relative path starts " +
    "at the working folder, or on a host at the home folder. A local target is " +
    "refused if it would replace the make's own sources or configuration.",
  "build.source": "Files and folders of sources, from the destination. With `[PREFIX]`, their " +
    "name-spaces start with that.",
  "build.ns-excl": "Name-spaces to leave out. The nearest listed name-space decides.",
  "build.ns-incl": "Name-spaces to take. Inclusion wins a tie.",
  "build.target{key}":
    "The targets to make, with all that they need. `{key}` may be left out. By " +
    "default a build makes nothing.",
  "build.target{task}": "Makes the [targets](#targets) that have these tasks.",
  "build.target{category}": "Makes the targets of these categories.",
  "build.target-rename":
    "Pairs of names, as `OLD:NEW`. Selections and properties use the new names.",
};

const TOOLS: Readonly<Record<string, string>> = {
  fc: "the Fortran compiler",
  cc: "the C compiler",
  cxx: "the C++ compiler",
  fpp: "the Fortran pre-processor",
  cpp: "the C pre-processor",
  ar: "the archiver",
  diff3: "the program that merges edits",
  ssh: "ssh",
  rsync: "rsync",
};

/** The properties that several tools have, by what follows the tool's name. */
const OF_A_TOOL = {
  "": "The command of TOOL.",
  ".flags": "Options of TOOL.",
  ".defs": "Macros for TOOL.",
  ".include-paths": "Include folders for TOOL.",
  ".flag-define": "The option that defines a macro.",
  ".flag-include": "The option for an include folder.",
  ".flag-compile": "The option to compile without linking.",
  ".flag-output": "The option that names the output.",
  ".flag-lib": "The option that links a library.",
  ".flag-lib-path": "The option for a library folder.",
  ".flag-omp": "The option for OpenMP, which goes to the compile and to the link.",
  ".flags-ld": "Options for the link.",
  ".libs": "Libraries to link.",
  ".lib-paths": "Library folders for the link.",
};

const OTHER_PROPERTIES = {
  "fc.defs": "Macros for the Fortran compiler. A source with a lower-case extension gets none.",
  "fc.flag-module": "The option for the folder of module files.",
  "rsync.flags": "Options of rsync. `bld` adds `--checksum`, so that content decides what is sent.",
  "ld": "The linker. By default it is the main source's compiler.",
  "keep-lib-o": "Keeps the link's archive in `lib`. It is on unless it is empty or `0`.",
  "link-without-ar": "Lists the objects on the link line. It is on unless it is empty or `0`.",
  "ns-dep.o": "Links all objects of these name-spaces.",
  "dep.bin": "Executables and scripts that a source needs.",
  "dep.f.module": "Modules that a source needs.",
  "dep.include": "Included files that a source needs.",
  "dep.o": "Objects that a source needs.",
  "dep.o.special": "Objects to name on the link line, such as block data.",
  "no-dep.bin": "Executables and scripts not to look for. `*` drops all.",
  "no-dep.f.module": "Modules not to look for. `*` drops all.",
  "no-dep.include": "Included files not to look for. `*` drops all.",
  "no-dep.o": "Objects not to look for. `*` drops all.",
  "no-dep.o.special": "It has no effect, since scanning finds no such objects.",
  "file-ext.fortran": "The extensions of Fortran.",
  "file-ext.c": "The extensions of C.",
  "file-ext.cxx": "The extensions of C++.",
  "file-ext.fpp": "The extensions of the Fortran that is pre-processed.",
  "file-ext.cpp": "The extensions of the C and C++ that are pre-processed.",
  "file-ext.h": "The extensions of headers.",
  "file-ext.script": "The extensions of scripts.",
  "file-ext.o": "The suffix of objects.",
  "file-ext.a": "The suffix of libraries.",
  "file-ext.bin": "The suffix of programs.",
  "file-ext.etc": "The name of the target that copies a folder's data.",
  "file-ext.f90-mod": "The suffix of module files.",
  "file-ext.f90-interface": "The suffix of interface files.",
  "file-name-option.f90-mod": "With `case=upper`, the targets of modules are named in capitals.",
  "file-pat.script": "A pattern for the names of scripts.",
  "file-she.script": "It has no effect, since any file that starts with `#!` is a script.",
  "ignore-missing-dep-ns": "Name-spaces whose declared dependencies may be missing.",
  "no-step-source": "Earlier steps to take no sources from.",
  "no-inherit-source": "Name-spaces of the used makes to take no sources from.",
  "no-inherit-target-category":
    "If it holds `o`, or `src` in a preprocess step, no result is taken from a used make.",
  "archive-ok-target-category":
    "The folders that `-a` packs. A make that uses a packed one compiles everything.",
  "checksum-method": "It has no effect, since `bld` compares content by its own digest.",
  "early-modules": "The setting [`earlyModules`](settings.md#earlymodules). FCM refuses it.",
  "module-rule": "The setting [`moduleRule`](settings.md#modulerule). FCM refuses it.",
  "config-file.name": "The name of the second make.",
  "config-file.steps": "The steps of the second make.",
  "no-config-file": "If it is set, the second make gets no configuration, and only the record of " +
    "this one, `fcm-makeNAME.cfg.orig`, is sent.",
};

export function renderMake(): string {
  using notes = Notes.read("make");
  using labelNotes = new Notes(LABELS);
  using propertyNotes = new Notes(OTHER_PROPERTIES);
  const labels = [...GENERAL, ...(["extract", "mirror", "build"] as const).flatMap(labelsOf)];
  return page("fcm-make.cfg", "lib/config/fcm_make", [
    "## Syntax",
    notes.require("Syntax"),
    "## Declarations",
    table(["Label", "Meaning"], labels.map((label) => [code(label), labelNotes.require(label)])),
    notes.require("Declarations"),
    ...["Locations", "Targets", "Properties"].flatMap((title) => [
      `## ${title}`,
      notes.require(title),
    ]),
    ...CLASSES.toReversed().flatMap((stepClass) => [
      `### Properties of ${stepClass}`,
      propertyTable(stepClass, propertyNotes),
    ]),
  ]);
}

function labelsOf(stepClass: StepClass): string[] {
  return Object.entries(FORMS[stepClass]).flatMap(([name, { variants }]) => {
    const label = `${stepClass}.${name}`;
    return variants?.map((variant) => `${label}{${variant}}`) ?? [label];
  });
}

function propertyTable(stepClass: StepClass, notes: Notes): string {
  const properties = [...PROPERTIES[stepClass]].sort(([a], [b]) => a < b ? -1 : 1);
  const rows = properties.map(([name, property]) => [
    code(name),
    code(showWords(property.default)),
    property.global ? "The step" : "A name-space",
    describeProperty(name, notes),
  ]);
  return table(["Property", "Default", "Holds for", "Meaning"], rows);
}

/** As they would be declared: only a word with a blank needs quotes. */
function showWords(words: readonly string[]): string {
  return words.map((word) => word.includes(" ") ? joinWords([word]) : word).join(" ");
}

function describeProperty(name: string, notes: Notes): string {
  const [tool] = name.split(".");
  const ending = name.slice(tool.length);
  if (!(tool in TOOLS && ending in OF_A_TOOL)) return notes.require(name);
  const usual = OF_A_TOOL[ending as keyof typeof OF_A_TOOL].replace("TOOL", TOOLS[tool]);
  return notes.take(name) ?? usual;
}
