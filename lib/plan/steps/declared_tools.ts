// The conventions that follow from the table of declarations, for the schemes that are set by it.

import { extension, stem } from "../../base/path.ts";
import { quote } from "../../base/shell.ts";
import { settingName } from "../../config/advice.ts";
import type { ToolKey } from "../../config/declarations.ts";
import { flag, inForce, text } from "../../config/model.ts";
import type { Source } from "../../sources/discover.ts";
import { takesKeys } from "../../sources/types.ts";
import type { Part } from "../../tools/command.ts";
import type { Conventions, ToolJob, ToolSettings, ToolSubject } from "../conventions.ts";
import { declaredNeeds, exclusionsOf } from "../dependencies/declared.ts";
import type { PlanRequest } from "../planner.ts";

/** For each job and language: the tool, its flags and keys, and its options. */
const KEYS = {
  compile: {
    fortran: ["fc", "fflags", "fppkeys", "fcDefine", "fcInclude", "fcOutput", "fcCompile"],
    c: ["cc", "cflags", "cppkeys", "ccDefine", "ccInclude", "ccOutput", "ccCompile"],
  },
  preprocess: {
    fortran: ["fpp", "fppflags", "fppkeys", "fppDefine", "fppInclude"],
    c: ["cpp", "cppflags", "cppkeys", "cppDefine", "cppInclude"],
  },
  link: { fortran: ["fc", "ldflags"], c: ["cc", "ldflags"] },
  archive: { fortran: ["ar", "arflags"], c: ["ar", "arflags"] },
} as const;

export function declaredConventions(
  request: PlanRequest,
): Omit<Conventions, "shapes" | "includable" | "libraryOfAll" | "linkArchive"> {
  const { config } = request;
  return {
    runsInPlace: false,
    writesInPlace: false,
    headers: "copied",
    keysFollowFlags: false,
    refusesClashes: false,
    compilesPreprocessed: true,
    interfacesAnyUnit: false,
    tool: (job, subject) => declaredTool(request, job, subject),
    renamed: (usual) => usual,
    preprocessedPath: (source) => preprocessedPath(request, source),
    exclusionsOf: (source) => exclusionsOf(config, source),
    declaredNeeds: (source, ...types) => declaredNeeds(config, source, ...types),
  };
}

function declaredTool(
  { config, tools }: PlanRequest,
  job: ToolJob,
  { type, within }: ToolSubject,
): ToolSettings {
  const isC = type?.kind !== "fortran";
  const [own, flags, keys, define, include, output = "ldOutput", compile] =
    KEYS[job][isC ? "c" : "fortran"];
  const part = (key: ToolKey): Part => ({
    ...tools.part(key, within),
    setBy: { label: settingName(config.file, key), origin: inForce(config, key, within)?.origin },
  });
  const hasLinker = job === "link" && tools.part("ld", within).text !== "";
  const moduleOption = isC ? "" : text(config, "fcModsearch");
  return {
    program: part(hasLinker ? "ld" : own),
    flags: part(flags),
    keys: keys && define ? tools.keys(keys, define, within) : { text: "" },
    paths: { text: "" },
    includeOption: include,
    compileOption: compile ? text(config, compile) : "",
    output: (name) => `${text(config, output)} ${quote(name)}`.trim(),
    includes: (folders) => include ? tools.prefixed(include, folders) : "",
    // gfortran takes only one -J, and writes module files there.
    modules: (folders) =>
      moduleOption &&
      tools.prefixed("fcModsearch", moduleOption === "-J" ? folders.slice(0, 1) : folders),
    libraryFolders: (folders) => tools.prefixed("ldLibsearch", folders),
    libraries: (names) => tools.prefixed("ldLiblink", names),
  };
}

function preprocessedPath({ config, folders }: PlanRequest, source: Source): string | undefined {
  if (!takesKeys(source.type) || !flag(config, "pp", source.within)) return undefined;
  const suffix = extension(source.name).toLowerCase();
  const name = suffix ? `${stem(source.name)}.${suffix}` : source.name;
  return [folders.ppsrc, source.package, name].filter(Boolean).join("/");
}
