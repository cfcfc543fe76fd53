// People put a header into a folder of their own to replace one of the model's. Among bare names that
// fails if every source that includes it lies beside the old one. This tells them.

import { dirname } from "../../base/path.ts";
import type { Plan } from "../plan.ts";
import type { Project } from "../project.ts";

export function warnOfUnreadHeaders(
  { files, sources, targets, warn }: Project,
  steps: Plan["steps"],
): void {
  // A build of some targets alone may well have no use for a header.
  if (targets.length > 0) return;
  const written = sources.filter(({ type, template }) => type.kind === "include" && !template);
  const shared = [...Map.groupBy(written, ({ name }) => name).values()]
    .filter((namesakes) => namesakes.length > 1);
  if (shared.length === 0) return;

  const read = new Set(steps.values().flatMap(({ inputs }) => inputs));
  const compiled = sources.filter(({ type }) => type.kind === "fortran" || type.kind === "c");
  const sourceFolders = new Set(compiled.map(({ path }) => dirname(path)));
  for (const namesakes of shared) {
    const { name } = namesakes[0];
    const taken = namesakes.find(({ path }) => read.has(path) && sourceFolders.has(dirname(path)));
    if (!taken) continue;
    for (const { path, generation } of namesakes) {
      const isMeantToReplace = generation === taken.generation && !sourceFolders.has(dirname(path));
      if (!isMeantToReplace || read.has(path) || files.digest(path) === files.digest(taken.path)) {
        continue;
      }
      warn({
        message: `no source reads this ${name}, since those that include it lie beside another`,
        origin: { file: path },
        notes: [
          `They read ${taken.path}.`,
          "To replace that one, use an overlay under the native conventions. Otherwise exclude this one.",
        ],
        kind: "unread header",
      });
    }
  }
}
