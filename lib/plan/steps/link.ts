// The steps that link a program.

import { basename } from "../../base/path.ts";
import { joinWords, quote } from "../../base/shell.ts";
import { text } from "../../config/model.ts";
import type { ToolInfo } from "../../tools/toolchain.ts";
import type { Linkage } from "../dependencies/linkage.ts";
import type { ObjectFile } from "../objects.ts";
import { type Step, step } from "../plan.ts";
import type { Project } from "../project.ts";
import { archiving } from "./archive.ts";

export interface LinkInputs extends Linkage {
  readonly output: string;
  /** What names its temporary archive, which no other program may share. */
  readonly shortName: string;
  readonly main: ObjectFile;
  /** The files that the linker will read for these flags. */
  inputsOf(info: ToolInfo, folders: readonly string[]): string[];
}

export function programSteps(project: Project, linking: LinkInputs): Step[] {
  const { config, folders, parents, tools } = project;
  const { output, main, blockData, others, libraries } = linking;
  const { within, type } = main.source;
  const linker = tools.part("ld", within);
  const tool = linker.text ? linker : tools.part(type.kind === "c" ? "cc" : "fc");
  const flags = tools.part("ldflags", within);
  const info = tools.info(tool, flags.text, folders.tmp, "unless a script");
  const searched = [folders, ...parents].map(({ lib }) => lib);

  // Through an archive, the linker takes only the objects that are called.
  const temporary = `__fcm__${linking.shortName}`;
  const tempFiles = others.length > 0 ? [`${folders.lib}/lib${temporary}.a`] : [];
  const archives = tempFiles.map((archive) => archiving(project, archive, others));
  const objects = [main, ...blockData].map((object) => object.output);
  const name = basename(output).replace(/^[-@]/, "./$&");
  const parts = [
    tool,
    { text: `${text(config, "ldOutput")} ${quote(name)}`.trim() },
    { text: joinWords(objects) },
    { text: tools.prefixed("ldLibsearch", searched), local: true },
    { text: tools.prefixed("ldLiblink", tempFiles.map(() => temporary)) },
    { text: joinWords(libraries) },
    flags,
  ];
  const inputs = [
    ...objects,
    ...archives.flatMap((archive) => archive.inputs),
    ...libraries,
    ...linking.inputsOf(info, [...searched, ...info.libraryFolders]),
  ];
  return [
    ...archives.flatMap((archive) => archive.helpers),
    step({
      kind: "link",
      output,
      original: main.source,
      executable: true,
      commands: [...archives.map((archive) => archive.command), { cwd: folders.tmp, parts }],
      tempOutput: `${folders.tmp}/${basename(output)}`,
      tempFiles,
      inputs: [...new Set(inputs)],
      marks: [...new Set([...info.marks, ...archives.flatMap((archive) => archive.marks)])],
    }),
  ];
}
