// The small files that go with a build's programs and libraries.

import { fromText } from "../base/bytes.ts";
import { basename } from "../base/path.ts";
import { quote } from "../base/shell.ts";
import { type Catalog, isInPackage, libraryConfig, membersOf } from "./catalog.ts";
import { copyStep, type Step, step } from "./plan.ts";
import type { Project } from "./project.ts";

export const ENVIRONMENT_SCRIPTS = ["fcm_env.sh", "fcm_env.ksh"];

function textStep(output: string, lines: readonly string[]): Step {
  return step({
    kind: "write",
    output,
    content: fromText(lines.map((line) => `${line}\n`).join("")),
  });
}

/** The scripts that put this build's programs, then those of the builds it uses, on `PATH`. */
export function environmentSteps({ folders, parents }: Project): Step[] {
  const bins = [folders, ...parents].map(({ bin }) => bin);
  return ENVIRONMENT_SCRIPTS.map((name) =>
    textStep(`${folders.root}/${name}`, [
      "# Source this file to use the build's programs and data.",
      `export PATH=${quote(bins.join(":"))}:"$PATH"`,
      `export FCM_ETCDIR=${quote(folders.etc)}`,
    ])
  );
}

/** Copies a package's data files into `etc`, and lists them in `output`. */
export function dataSteps(
  { sources, folders, files }: Project,
  pkg: string,
  output: string,
): Step[] {
  const copies = sources
    .filter((source) => source.listed && source.type.kind === "data" && source.package === pkg)
    .map(({ path, name }) => copyStep(path, `${folders.etc}/${name}`, files.look(path).executable));
  return [...copies, textStep(output, copies.map((copy) => basename(copy.output)))];
}

/** Writes the `excl_dep` lines for all that a package's library provides. */
export function exclusionsStep(
  project: Project,
  catalog: Catalog,
  pkg: string,
  library: string,
): Step {
  const ofObjects = membersOf(catalog, pkg).flatMap(({ name, modules }) => [
    `OBJ::${name}`,
    ...modules.filter((unit) => !unit.includes("@")).map((unit) => `USE::${unit}`),
  ]);
  const ofHeaders = [...catalog.headers]
    .filter(([, { source }]) => isInPackage(source, pkg))
    .flatMap(([name, { declares }]) =>
      declares ? [`INTERFACE::${name}`] : [`H::${name}`, `INC::${name}`]
    );
  const words = [...ofObjects, ...ofHeaders].filter((word) => !/[\s$%#]/.test(word));
  return textStep(libraryConfig(project, library), words.sort().map((word) => `excl_dep ${word}`));
}
