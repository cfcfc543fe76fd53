// The native scheme: files are known by their paths, and nothing in the root is FCM's.

import { isInside } from "../../base/path.ts";
import { looseWords, tokens } from "../../base/shell.ts";
import { settingName } from "../../config/advice.ts";
import { refuseFcmSettings } from "../../config/conventions.ts";
import { usedFolders } from "../../config/inherit.ts";
import { inForce, stateFolder, text } from "../../config/model.ts";
import { layOutSources } from "../../sources/layers.ts";
import { generatedFolder, readRules } from "../../sources/rules.ts";
import { isCxx } from "../../sources/types.ts";
import type { Part } from "../../tools/command.ts";
import type { Conventions, ToolJob, ToolSettings, ToolSubject } from "../conventions.ts";
import { declaredConventions } from "../steps/declared_tools.ts";
import type { PlanRequest } from "../planner.ts";
import type { Scheme } from "../scheme.ts";
import { mirrorFolder } from "./mirror.ts";
import { surveyNative } from "./targets.ts";

export async function nativeScheme(request: PlanRequest): Promise<Scheme> {
  const { config, folders, files, warn } = request;
  refuseFcmSettings(config);
  const jobs = readRules(config, files);
  const { sources, isExcluded } = await layOutSources(request, jobs, files, warn);
  const outputs = new Set(jobs.flatMap((job) => job.outputs));
  return {
    conventions: nativeConventions(request),
    sources,
    isExcluded,
    parents: usedFolders(request),
    jobs,
    survey: surveyNative,
    isDropped: (path) =>
      isInside(mirrorFolder(folders), path) ||
      isInside(generatedFolder(folders), path) && !outputs.has(path),
  };
}

function nativeConventions(request: PlanRequest): Conventions {
  const { config, folders } = request;
  const declared = declaredConventions(request);
  return {
    ...declared,
    shapes: {
      compile: [
        "program",
        "keys",
        "includes",
        "flags",
        "lateIncludes",
        "output",
        "compileOption",
        "source",
      ],
      preprocess: ["program", "keys", "includes", "flags", "lateIncludes", "source"],
    },
    headers: "in place",
    writesInPlace: true,
    refusesClashes: true,
    keysFollowFlags: true,
    includable: [],
    libraryOfAll: text(config, "name"),
    tool: (job, subject) => nativeTool(request, declared, job, subject),
    linkArchive: (program) => ({
      path: `${stateFolder(folders)}/link/lib${program}-objects.a`,
      searched: [],
    }),
  };
}

/** C++ may have a compiler and flags of its own. A compiler links with the flags that it compiles with. */
function nativeTool(
  request: PlanRequest,
  declared: Pick<Conventions, "tool">,
  job: ToolJob,
  subject: ToolSubject,
): ToolSettings {
  const usual = declared.tool(job, subject);
  if (job === "archive" || job === "preprocess") return usual;
  const compiler = declared.tool("compile", subject);
  const forCxx = (key: "cxx" | "cxxflags") => isCxx(subject) && cxxPart(request, key, subject);
  const program = forCxx("cxx") || compiler.program;
  const flags = forCxx("cxxflags") || compiler.flags;
  if (job === "compile") return { ...usual, program, flags };
  if (text(request.config, "ld", subject.within)) return usual;
  const carried = flagsForLink(flags.text, compiler.compileOption);
  if (!carried) return { ...usual, program };
  return {
    ...usual,
    program,
    flags: { ...usual.flags, name: undefined, text: `${carried} ${usual.flags.text}`.trim() },
  };
}

function cxxPart(
  { config }: PlanRequest,
  key: "cxx" | "cxxflags",
  { within }: ToolSubject,
): Part | undefined {
  const entry = inForce(config, key, within);
  if (!entry) return undefined;
  const { scope, value, origin } = entry;
  const name = [key.toUpperCase(), ...scope.split("/").filter(Boolean)].join("__");
  return { name, text: String(value), setBy: { label: settingName(origin.file, key), origin } };
}

/** Flags such as -fopenmp and --coverage matter to the link. Those about sources are left out. */
function flagsForLink(flags: string, compileOption: string): string {
  const words = tokens(flags);
  const plain = words.map((word) => looseWords(word)[0] ?? "");
  const takesNext = (word = "") => /^-([DUIJx]|include|imacros|isystem|iquote|module)$/.test(word);
  const isAboutSources = (i: number) =>
    plain[i] === compileOption || /^-[DUIJ]/.test(plain[i]) || takesNext(plain[i]) ||
    takesNext(plain[i - 1]);
  return words.filter((_, i) => !isAboutSources(i)).join(" ");
}
