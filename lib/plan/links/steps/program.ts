// The steps that link a program.

import { dirname, relative, stem } from "../../../base/path.ts";
import { joinWords } from "../../../base/shell.ts";
import type { LinkArchive } from "../../conventions.ts";
import type { ObjectFile } from "../../objects/object.ts";
import { type Step, step } from "../../plan.ts";
import { writtenAt, writtenPath } from "../../project.ts";
import type { LinkContext } from "../context.ts";
import { asOperand, librarySteps, planArchiving } from "./archive.ts";
import { findLinkerInputs } from "./libraries.ts";
import { findLinkTool } from "./link_tool.ts";

export interface ProgramParts {
  readonly output: string;
  /** The scopes whose settings reach the program. */
  readonly within: readonly string[];
  readonly main: ObjectFile;
  /** These go on the link line. */
  readonly named: readonly ObjectFile[];
  /** These go into `archive`, from which the linker takes what is called; or if there is none, on the line. */
  readonly others: readonly ObjectFile[];
  readonly archive: LinkArchive;
  /** The files of this build's libraries. */
  readonly libraries: readonly string[];
}

/** An archive that is kept is made by a step of its own. Any other is made and removed by the link's. */
export function programSteps(context: LinkContext, parts: ProgramParts): Step[] {
  const { project, project: { conventions, folders } } = context;
  const { output, within, main, others, libraries, archive } = parts;
  const named = archive.path ? parts.named : [...parts.named, ...others];
  const archived = archive.path ? others : [];
  const linker = findLinkTool(project, { within, main, named, archived });
  const { info } = linker;

  const archives = archive.path && archived.length > 0 ? [archive.path] : [];
  const kept = archive.kept ? archives : [];
  const tempFiles = archive.kept ? [] : archives;
  const mayBeThin = info.family.readsThinArchives === true;
  const archivings = tempFiles.map((path) =>
    planArchiving(project, path, archived, within, mayBeThin)
  );

  const objects = [main, ...named].map((object) => object.output);
  const tempOutput = writtenAt(project, output);
  const fromCwd = (path: string) => relative(folders.tmp, path);
  const searched = new Set([...archive.searched, ...archives.map(dirname)]);
  const words = [
    linker.program,
    { text: linker.output(asOperand(fromCwd(tempOutput))) },
    { text: joinWords(conventions.runsInPlace ? objects.map(fromCwd) : objects) },
    { text: linker.libraryFolders([...searched]), local: true },
    { text: linker.libraries(archives.map((path) => stem(path).slice("lib".length))) },
    { text: joinWords(libraries) },
    linker.flags,
  ];
  const libraryFolders = [...archive.searched, ...info.libraryFolders];
  const inputs = new Set([
    ...objects,
    ...archivings.flatMap(({ inputs }) => inputs),
    ...kept,
    ...libraries,
    ...findLinkerInputs(context, info, libraryFolders, { file: main.source.path }),
  ]);
  const marks = new Set([
    ...info.marks,
    ...info.linkMarks,
    ...archivings.flatMap(({ marks }) => marks),
  ]);
  return [
    ...archivings.flatMap(({ helpers }) => helpers),
    ...kept.flatMap((path) => librarySteps(project, path, archived, within)),
    step({
      kind: "link",
      output,
      original: { ...main.source, path: writtenPath(main.source) },
      executable: true,
      commands: [...archivings.map(({ command }) => command), { cwd: folders.tmp, parts: words }],
      tempOutput,
      tempFiles,
      inputs: [...inputs],
      marks: [...marks],
    }),
  ];
}
