// The conventions of `fcm make`, for one step.

import { basename, stem } from "../../base/path.ts";
import { type MakeStep, wordsOf } from "../../config/fcm_make/model.ts";
import { type Folders, stateFolder } from "../../config/model.ts";
import { nameSpaceOf } from "../../sources/name_spaces.ts";
import { takesKeys } from "../../sources/types.ts";
import type { Conventions, ToolSettings } from "../conventions.ts";
import type { IsExcluded } from "../dependencies/declared.ts";
import { dependencyNames, exclusionsIn } from "./dependencies.ts";
import { isSelected, renamed } from "./selection.ts";
import { toolName, toolOfStep } from "./tools.ts";

export function stepConventions(step: MakeStep, folders: Folders): Conventions {
  const isOn = (property: string, within: readonly string[]) =>
    !["", "0"].includes(wordsOf(step, property, within).join());
  // Most sources are reached by the same few settings, so what follows from those is worked out once.
  const declared = new Set(step.settings.map(({ scope }) => scope));
  const reaching = (within: readonly string[]) =>
    within.filter((scope) => declared.has(scope)).join("\0");
  const tools = new Map<string, ToolSettings>();
  const exclusions = new Map<string, IsExcluded>();
  return {
    shapes: {
      compile: [
        "program",
        "output",
        "compileOption",
        "keys",
        "includes",
        "paths",
        "flags",
        "source",
      ],
      preprocess: ["program", "flags", "keys", "includes", "paths", "source"],
    },
    runsInPlace: true,
    writesInPlace: true,
    headers: "copied",
    keysFollowFlags: false,
    refusesClashes: true,
    compilesPreprocessed: false,
    interfacesAnyUnit: true,
    includable: step.class === "build" ? ["include", "fortran", "c"] : ["include"],
    libraryOfAll: "o",
    tool(job, subject) {
      const { within } = subject;
      const name = toolName(step, job, subject);
      return tools.getOrInsertComputed(
        `${job} ${name} ${reaching(within)}`,
        () => toolOfStep(step, folders, job, name, within),
      );
    },
    renamed: (usual) => renamed(step, usual),
    preprocessedPath(source) {
      if (step.class !== "preprocess" || !takesKeys(source.type)) return undefined;
      const name = renamed(step, nameSpaceOf(source));
      const target = { name, task: "process", category: "src", within: source.within } as const;
      return isSelected(step, target) ? `${folders.ppsrc}/${name}` : undefined;
    },
    exclusionsOf: ({ within }) =>
      exclusions.getOrInsertComputed(reaching(within), () => exclusionsIn(step, within)),
    // Declared objects are checked, so they come through the catalog.
    declaredNeeds: ({ within }, ...types) => {
      const names = types.filter((type) => type !== "OBJ")
        .flatMap((type) => dependencyNames(step, "dep", type, within));
      return [...new Set(names)].map((name) => ({ name, line: 0 }));
    },
    linkArchive(program, _, within) {
      if (isOn("link-without-ar", within)) return { searched: [] };
      const kept = isOn("keep-lib-o", within);
      const folder = kept ? folders.lib : `${stateFolder(folders)}/link/${program}`;
      const [suffix = ""] = wordsOf(step, "file-ext.a");
      return { path: `${folder}/lib${stem(basename(program))}${suffix}`, kept, searched: [] };
    },
  };
}
