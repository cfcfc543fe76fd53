// The steps that link a program or a shared library.

import { basename } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import { joinWords, quote } from "../../base/shell.ts";
import { flag, scopesOf, text } from "../../config/model.ts";
import type { Part } from "../../tools/command.ts";
import type { ToolInfo } from "../../tools/toolchain.ts";
import { isCxx } from "../compiled/symbols.ts";
import type { Linkage } from "../dependencies/linkage.ts";
import type { ObjectFile } from "../object_index.ts";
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
  const { within } = main.source;
  // A C program may turn out to call Fortran. Without `followCalls`, the user chooses, as under FCM.
  const { tool, flags } = linkerOf(
    project,
    within,
    flag(config, "followCalls") ? [main, ...others] : [main],
  );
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

export function sharedLibraryStep(
  project: Project,
  output: string,
  pkg: string,
  members: readonly ObjectFile[],
  inputsOf: LinkInputs["inputsOf"],
): Step {
  const { config, folders, tools } = project;
  if (members.length === 0) {
    const notes = ["Put sources other than programs in its package, or leave out that target."];
    throw new BldError([{
      message: `the shared library ${basename(output)} would be empty`,
      notes,
    }]);
  }
  const { tool, flags } = linkerOf(project, scopesOf(pkg), members);
  const info = tools.info(tool, flags.text, folders.tmp, "unless a script");
  const objects = members.map((object) => object.output).sort();
  const name = basename(output);
  const naming = Deno.build.os === "darwin" ? `-install_name,@rpath/${name}` : `-soname,${name}`;
  const parts = [
    tool,
    {
      text: `-shared ${quote((info.family.toLinker ?? "-Wl,") + naming)} ${
        text(config, "ldOutput")
      } ${quote(name)}`,
    },
    { text: joinWords(objects) },
    flags,
  ];
  return step({
    kind: "link",
    output,
    executable: true,
    commands: [{ cwd: folders.tmp, parts }],
    tempOutput: `${folders.tmp}/${name}`,
    inputs: [...new Set([...objects, ...inputsOf(info, info.libraryFolders)])],
    marks: [...new Set([...info.marks, ...info.linkMarks])],
  });
}

/** The declared linker, or else the compiler that knows the run-time libraries of these objects. */
function linkerOf(
  { config, tools }: Project,
  within: readonly string[],
  objects: readonly ObjectFile[],
): { tool: Part; flags: Part } {
  const declared = tools.part("ld", within);
  const hasFortran = objects.some(({ source }) => source.type.kind === "fortran");
  const tool = declared.text ? declared : tools.part(hasFortran ? "fc" : "cc");
  const flags = tools.part("ldflags", within);
  const needsCxx = flag(config, "followCalls") && objects.some(({ source }) => isCxx(source)) &&
    !/c\+\+|g\+\+|cxx|CC/.test(tool.text + flags.text);
  return { tool, flags: needsCxx ? { text: `${flags.text} -lstdc++`.trim() } : flags };
}
