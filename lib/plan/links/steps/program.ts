// The steps that link a program.

import { dirname, relative, stem } from "../../../base/path.ts";
import { joinWords } from "../../../base/shell.ts";
import type { ToolInfo } from "../../../tools/toolchain.ts";
import type { LinkArchive } from "../../conventions.ts";
import type { Linkage } from "../linkage.ts";
import type { ObjectFile } from "../../objects/object.ts";
import { type Step, step } from "../../plan.ts";
import { type Project, writtenAt, writtenPath } from "../../project.ts";
import { archiving, librarySteps } from "./archive.ts";
import { findLinkTool } from "./link_tool.ts";

export interface LinkInputs extends Linkage {
  readonly output: string;
  /** The scopes whose settings reach the program. */
  readonly within: readonly string[];
  readonly archive: LinkArchive;
  readonly main: ObjectFile;
  /** The files that the linker will read for these flags. */
  inputsOf(info: ToolInfo, folders: readonly string[]): string[];
}

export function programSteps(project: Project, linking: LinkInputs): Step[] {
  const { conventions, folders } = project;
  const { output, within, main, named, others, libraries, archive } = linking;
  const linker = findLinkTool(project, {
    within,
    main,
    named: archive.path ? named : [...named, ...others],
    archived: archive.path ? others : [],
  });
  const { program, flags, info } = linker;

  const archived = archive.path && others.length > 0 ? [archive.path] : [];
  const [kept, tempFiles] = archive.kept ? [archived, []] : [[], archived];
  // A thin archive is quicker to make, and gives the same program. GNU's and LLVM's linkers read it.
  const mayBeThin = Boolean(info.family.readsThinArchives);
  const archives = tempFiles.map((path) => archiving(project, path, others, within, mayBeThin));
  const searched = [...new Set([...archive.searched, ...archived.map(dirname)])];
  const objects = [main, ...named].map((object) => object.output)
    .concat(archive.path ? [] : others.map((object) => object.output));
  const tempOutput = writtenAt(project, output);
  const spell = (path: string) => conventions.runsInPlace ? relative(folders.tmp, path) : path;
  const parts = [
    program,
    { text: linker.output(relative(folders.tmp, tempOutput).replace(/^[-@]/, "./$&")) },
    { text: joinWords(objects.map(spell)) },
    { text: linker.libraryFolders(searched), local: true },
    { text: linker.libraries(archived.map((path) => stem(path).slice("lib".length))) },
    { text: joinWords(libraries) },
    flags,
  ];
  const inputs = [
    ...objects,
    ...archives.flatMap((archive) => archive.inputs),
    ...kept,
    ...libraries,
    ...linking.inputsOf(info, [...archive.searched, ...info.libraryFolders]),
  ];
  return [
    ...archives.flatMap((archive) => archive.helpers),
    ...kept.flatMap((path) => librarySteps(project, path, others, within)),
    step({
      kind: "link",
      output,
      original: { ...main.source, path: writtenPath(main.source) },
      executable: true,
      commands: [...archives.map((archive) => archive.command), { cwd: folders.tmp, parts }],
      tempOutput,
      tempFiles,
      inputs: [...new Set(inputs)],
      marks: [
        ...new Set([
          ...info.marks,
          ...info.linkMarks,
          ...archives.flatMap((archive) => archive.marks),
        ]),
      ],
    }),
  ];
}
