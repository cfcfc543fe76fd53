// The tool that links some objects, and the flags that it needs for them besides the user's.

import { basename } from "../../../base/path.ts";
import { looseWords } from "../../../base/shell.ts";
import { type CompilerFamily, cxxLibrary } from "../../../tools/compilers.ts";
import { withLinkFlags } from "../../../tools/flags.ts";
import type { LinkContents } from "../../../tools/linker_choice.ts";
import type { ToolInfo } from "../../../tools/toolchain.ts";
import { isCxx } from "../../../sources/types.ts";
import type { ToolSettings } from "../../conventions.ts";
import type { ObjectFile } from "../../objects/object.ts";
import type { Project } from "../../project.ts";
import { compilerOf, installedCompilerOf } from "../../steps/compiler.ts";
import { linkPolicyOf } from "../policy.ts";

const CXX_DRIVER = /\+\+|cxx|^(?:mpi)?CC$/;
const CXX_LIBRARY = /(?:^-l|^-|(?:^|[/:])lib)(?:std)?c\+\+|^-cxxlib/;

export interface LinkedObjects {
  /** The scopes whose settings reach the result. */
  readonly within: readonly string[];
  /** Absent for a shared library. */
  readonly main?: ObjectFile;
  /** The others that are named on the link line. */
  readonly named: readonly ObjectFile[];
  /** Those that the linker gets in an archive. */
  readonly archived: readonly ObjectFile[];
}

export interface LinkTool extends ToolSettings {
  readonly info: ToolInfo;
}

/** The declared linker, or else the compiler that knows the run-time libraries of these objects. */
export function findLinkTool(project: Project, linked: LinkedObjects): LinkTool {
  const { config, conventions, folders, tools } = project;
  const { within, main } = linked;
  const all = [...main ? [main] : [], ...linked.named, ...linked.archived];
  // A C program may turn out to call Fortran. Under FCM's policy the user chooses the linker then.
  const allDecide = !main || linkPolicyOf(config).linksByAllLanguages;
  const deciding = allDecide ? all : [main];
  const { source } = deciding.find(isFortran) ?? deciding[0];
  const settings = conventions.tool("link", { ...source, within });
  const { program } = settings;
  // A script that stands in for the compiler is not asked as the linker either.
  const compiler = conventions.tool("compile", source);
  const role = compiler.program.text === program.text && !compiler.compileOption
    ? "other"
    : "linker";
  const infoFor = (flags: string) => tools.info(program, flags, folders.tmp, role);
  const { family, words } = infoFor(settings.flags.text);

  const needed = [
    ...source.type.kind === "c" ? looseWords(config.cLinkFlags ?? "") : [],
    ...main?.source.type.kind === "c" ? foreignMainFlags(family, words) : [],
    ...allDecide ? cxxRuntime(project, settings, deciding) : [],
  ];
  let flags = withLinkFlags(settings.flags.text, needed);
  const contents = () => describeContents(project, all, linked);
  flags = withLinkFlags(flags, tools.linkerFlags(program, flags, folders.tmp, contents));
  // A Makefile names each setting once, so flags that have been added to are no longer that setting.
  const part = flags === settings.flags.text ? settings.flags : { text: flags };
  return { ...settings, flags: part, info: infoFor(flags) };
}

function isFortran({ source }: ObjectFile): boolean {
  return source.type.kind === "fortran";
}

function foreignMainFlags({ foreignMain }: CompilerFamily, given: readonly string[]): string[] {
  const isGiven = given.some((word) => word.replaceAll("_", "-") === foreignMain);
  return foreignMain && !isGiven ? [foreignMain] : [];
}

/** The C++ library, if some of the objects need it and neither the tool nor its flags bring it. */
function cxxRuntime(
  project: Project,
  { program, flags }: ToolSettings,
  objects: readonly ObjectFile[],
): string[] {
  const cxx = objects.find(({ source }) => isCxx(source));
  const isCxxDriver = looseWords(program.text).some((word) => CXX_DRIVER.test(basename(word)));
  if (!cxx || isCxxDriver || looseWords(flags.text).some((word) => CXX_LIBRARY.test(word))) {
    return [];
  }
  const { family, words } = compilerOf(project, cxx.source).info;
  return [cxxLibrary(family, words)];
}

function describeContents(
  project: Project,
  all: readonly ObjectFile[],
  { main, archived }: LinkedObjects,
): LinkContents {
  const compiled = all.filter(({ source }) => source.type.kind !== "object");
  const compilers = new Set(
    compiled.map(({ source }) => installedCompilerOf(project, source)?.info),
  );
  return {
    isProgram: main !== undefined,
    hasFortran: all.some(isFortran),
    hasArchivedBlockData: archived.some(({ facts }) =>
      facts.units.some(({ kind }) => kind === "blockdata")
    ),
    hasGccLto: compilers.values().some((info) =>
      info?.family.isGcc && [...info.words, ...info.addedWords].some((word) => /^-flto/.test(word))
    ),
  };
}
