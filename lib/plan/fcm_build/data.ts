// Data files. A package's are copied into `etc` together, by a target that lists them.

import { basename } from "../../base/path.ts";
import { suffixOf } from "../../config/model.ts";
import type { Candidate } from "../catalog.ts";
import { copyStep, textStep } from "../plan.ts";
import type { Project } from "../project.ts";

export function dataCandidates({ config, sources, folders, files }: Project): Candidate[] {
  const data = sources.filter(({ listed, type }) => listed && type.kind === "data");
  return [...Map.groupBy(data, (source) => source.package)].map(([pkg, members]) => {
    const name = pkg.replaceAll("/", "__") + suffixOf(config, "etc");
    const output = `${folders.etc}/${name}`;
    const copies = members.map((source) => `${folders.etc}/${source.name}`);
    const steps = () => [
      ...members.map(({ path }, i) => copyStep(path, copies[i], files.stat(path).executable)),
      textStep(output, copies.map(basename)),
    ];
    return { name, kind: "data", output, alsoMakes: copies, recipe: { steps } };
  });
}
