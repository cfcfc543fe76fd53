// The tools of a make's step, as its properties set them.

import { extension, isInside, relative } from "../../base/path.ts";
import { joinWords } from "../../base/shell.ts";
import { type MakeStep, nearestSetting, wordsOf } from "../../config/fcm_make/model.ts";
import type { Folders } from "../../config/model.ts";
import type { Part } from "../../tools/command.ts";
import type { ToolJob, ToolSettings, ToolSubject } from "../conventions.ts";

/** The properties, after the tool's own name, that make up the flags of each job, in order. */
const FLAGS: Readonly<Record<ToolJob, readonly string[]>> = {
  preprocess: ["flags"],
  compile: ["flag-module", "flag-omp", "flags"],
  link: ["lib-paths", "libs", "flag-omp", "flags-ld"],
  archive: ["flags"],
};

/** The properties that are lists, each with the option that goes before every item. */
const OPTIONS: Readonly<Record<string, string>> = {
  "defs": "flag-define",
  "include-paths": "flag-include",
  "lib-paths": "flag-lib-path",
  "libs": "flag-lib",
};

export function toolOfStep(
  step: MakeStep,
  folders: Folders,
  job: ToolJob,
  tool: string,
  within: readonly string[],
): ToolSettings {
  const words = (name: string) => wordsOf(step, `${tool}.${name}`, within);
  const option = (name: string) => (values: readonly string[]) =>
    joinWords(
      values.flatMap((value) => words(name).map((word) => word.replace("%s", () => value))),
    );
  const fromStep = (prefix: string) => (path: string) =>
    isInside(folders.tmp, path) ? prefix + relative(folders.tmp, path) : path;
  const textOf = (name: string) => {
    if (name === "flag-module") return option(name)([fromStep("./")(folders.inc)]);
    return name in OPTIONS ? option(OPTIONS[name])(words(name)) : joinWords(words(name));
  };
  const part = (property: string, text: string): Part => {
    const { label = `${step.name}.prop{${property}}`, origin } =
      nearestSetting(step, property, within) ?? {};
    return { text, setBy: { label, origin } };
  };
  const program = job === "link" && wordsOf(step, "ld", within).length > 0 ? "ld" : tool;
  return {
    program: part(program, joinWords(wordsOf(step, program, within))),
    flags: part(`${tool}.flags`, FLAGS[job].map(textOf).filter(Boolean).join(" ")),
    keys: { text: textOf("defs") },
    paths: { text: textOf("include-paths") },
    compileOption: textOf("flag-compile"),
    output: (name) => option("flag-output")([name]),
    includes: (all) => option("flag-include")(all.map(fromStep("./"))),
    modules: () => "",
    libraryFolders: (all) => option("flag-lib-path")(all.map(fromStep(""))),
    libraries: option("flag-lib"),
  };
}

/** The property that names the tool, and with which its other properties begin. */
export function toolName(step: MakeStep, job: ToolJob, { type, name = "" }: ToolSubject): string {
  if (job === "archive") return "ar";
  if (type?.kind !== "c") return job === "preprocess" ? "fpp" : "fc";
  if (job === "preprocess") return "cpp";
  return wordsOf(step, "file-ext.c").includes(`.${extension(name)}`) ? "cc" : "cxx";
}
