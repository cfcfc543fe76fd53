// The steps that copy data files into `etc`.

import { basename } from "../../base/path.ts";
import { copyStep, type Step, textStep } from "../plan.ts";
import type { Project } from "../project.ts";

/** Copies a package's data files into `etc`, and lists them in `output`. */
export function dataSteps(
  { sources, folders, files }: Project,
  pkg: string,
  output: string,
): Step[] {
  const copies = sources
    .filter((source) => source.listed && source.type.kind === "data" && source.package === pkg)
    .map(({ path, name }) => copyStep(path, `${folders.etc}/${name}`, files.stat(path).executable));
  return [...copies, textStep(output, copies.map((copy) => basename(copy.output)))];
}
