// The steps that link a program or a shared library.

import { basename, dirname, relative, stem } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import { joinWords, quote } from "../../base/shell.ts";
import { flag, scopesOf } from "../../config/model.ts";
import type { ToolInfo } from "../../tools/toolchain.ts";
import { isCxx } from "../compiled/symbols.ts";
import type { LinkArchive, ToolSettings } from "../conventions.ts";
import type { Linkage } from "./linkage.ts";
import type { ObjectFile } from "../objects/object.ts";
import { type Step, step } from "../plan.ts";
import { type Project, writtenAt, writtenPath } from "../project.ts";
import { archiving, librarySteps } from "./archive_steps.ts";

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
  const { config, conventions, folders, tools } = project;
  const { output, within, main, blockData, others, libraries, archive } = linking;
  // A C program may turn out to call Fortran. Without `followCalls`, the user chooses, as under FCM.
  const linker = linkerOf(
    project,
    within,
    flag(config, "followCalls") ? [main, ...others] : [main],
  );
  const { program, flags } = linker;
  const info = tools.info(program, flags.text, folders.tmp, "unless a script");

  const archived = archive.path && others.length > 0 ? [archive.path] : [];
  const [kept, tempFiles] = archive.kept ? [archived, []] : [[], archived];
  // A thin archive is quicker to make, and gives the same program. GNU's and LLVM's linkers read it.
  const mayBeThin = Boolean(info.family.readsThinArchives);
  const archives = tempFiles.map((path) => archiving(project, path, others, within, mayBeThin));
  const searched = [...new Set([...archive.searched, ...archived.map(dirname)])];
  const objects = [main, ...blockData].map((object) => object.output)
    .concat(archive.path ? [] : others.map((object) => object.output));
  const tempOutput = writtenAt(project, output);
  const named = (path: string) => conventions.runsInPlace ? relative(folders.tmp, path) : path;
  const parts = [
    program,
    { text: linker.output(relative(folders.tmp, tempOutput).replace(/^[-@]/, "./$&")) },
    { text: joinWords(objects.map(named)) },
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

export function sharedLibraryStep(
  project: Project,
  output: string,
  pkg: string,
  members: readonly ObjectFile[],
  inputsOf: LinkInputs["inputsOf"],
): Step {
  const { folders, tools } = project;
  if (members.length === 0) {
    const notes = ["Put sources other than programs in its package, or leave out that target."];
    throw new BldError([{
      message: `the shared library ${basename(output)} would be empty`,
      notes,
    }]);
  }
  const linker = linkerOf(project, scopesOf(pkg), members);
  const { program, flags } = linker;
  const info = tools.info(program, flags.text, folders.tmp, "unless a script");
  const objects = members.map((object) => object.output);
  const name = basename(output);
  const naming = Deno.build.os === "darwin" ? `-install_name,@rpath/${name}` : `-soname,${name}`;
  const parts = [
    program,
    { text: `-shared ${quote((info.family.toLinker ?? "-Wl,") + naming)} ${linker.output(name)}` },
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
  { config, conventions }: Project,
  within: readonly string[],
  objects: readonly ObjectFile[],
): ToolSettings {
  const { source } = objects.find(({ source }) => source.type.kind === "fortran") ?? objects[0];
  const linker = conventions.tool("link", { ...source, within });
  const { program, flags } = linker;
  const needsCxx = flag(config, "followCalls") && objects.some(({ source }) => isCxx(source)) &&
    !/c\+\+|g\+\+|cxx|CC/.test(program.text + flags.text);
  return needsCxx ? { ...linker, flags: { text: `${flags.text} -lstdc++`.trim() } } : linker;
}
