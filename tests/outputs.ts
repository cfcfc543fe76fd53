// What a build has left for its user, in a form that can be compared.

import { digestBytes } from "../lib/base/digest.ts";
import type { Project } from "./project.ts";

/** The digest of each file in the output folders, other than hidden ones, by its path from the root. */
export function outputsOf(project: Project, root = ""): Map<string, string> {
  const outputs = new Map<string, string>();
  const paths = ["bin", "lib", "obj", "inc", "ppsrc", "generated"].map((name) => root + name)
    .filter((folder) => project.has(folder));
  for (const folder of paths) {
    const entries = [...Deno.readDirSync(project.path(folder))];
    for (const { name, isDirectory } of entries.sort((a, b) => a.name < b.name ? -1 : 1)) {
      const path = `${folder}/${name}`;
      if (name.startsWith(".")) continue;
      if (isDirectory) paths.push(path);
      else outputs.set(path, digestBytes(Deno.readFileSync(project.path(path))));
    }
  }
  return outputs;
}
