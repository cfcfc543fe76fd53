// The steps that make libraries and programs from objects.

import { fromText } from "../base/bytes.ts";
import { basename } from "../base/path.ts";
import { joinWords, quote } from "../base/shell.ts";
import { text } from "../config/model.ts";
import type { ObjectFile } from "./objects.ts";
import { type Command, stateFolder, type Step, step } from "./plan.ts";
import type { Project } from "./project.ts";
import type { Setup } from "./toolbox.ts";

/** A shell, and so make, can be handed 128 KiB of command on Linux. */
const MAX_LIST_LENGTH = 100_000;
const EMPTY_ARCHIVE = "!<arch>\n";

interface Archiving {
  readonly command: Command;
  readonly inputs: readonly string[];
  readonly marks: readonly string[];
  /** The step that writes the list of members, if it is too long for a command line. */
  readonly helpers: readonly Step[];
}

function archiving(project: Project, archive: string, members: readonly ObjectFile[]): Archiving {
  const { folders, tools, files } = project;
  const [tool, flags] = [tools.part("ar"), tools.part("arflags")];
  const { marks, paths } = tools.setup(tool, flags.text, folders.obj, "never");
  const objects = members.map(({ output }) => output).sort();
  const names = objects.map((path) => basename(path).replace(/^[-@]/, "./$&"));
  let list = joinWords(names);
  const helpers: Step[] = [];
  if (list.length > MAX_LIST_LENGTH) {
    const output = `${stateFolder(folders)}/members/${basename(archive)}.txt`;
    const content = fromText(
      names.map((name) => `${name.replace(/[\s'"\\]/g, "\\$&")}\n`).join(""),
    );
    helpers.push(step({ kind: "write", output, content }));
    list = quote(`@${output}`);
  }
  const named = paths.filter((path) => files.look(path).kind === "file");
  return {
    command: { cwd: folders.obj, parts: [tool, flags, { text: quote(archive) }, { text: list }] },
    inputs: [...objects, ...named, ...helpers.map(({ output }) => output)],
    marks,
    helpers,
  };
}

export function librarySteps(
  project: Project,
  output: string,
  members: readonly ObjectFile[],
): Step[] {
  if (members.length === 0) return [step({ kind: "write", output, content: EMPTY_ARCHIVE })];
  const staged = `${project.folders.tmp}/${basename(output)}`;
  const { command, inputs, marks, helpers } = archiving(project, staged, members);
  return [
    ...helpers,
    step({ kind: "archive", output, staged, commands: [command], inputs, marks }),
  ];
}

export interface Linking {
  readonly output: string;
  /** What names its temporary archive, which no other program may share. */
  readonly shortName: string;
  readonly main: ObjectFile;
  /** Files for the command line: block data before the other objects, libraries after them. */
  readonly blockData: readonly ObjectFile[];
  readonly others: readonly ObjectFile[];
  readonly libraries: readonly string[];
  /** The files that the linker will read for these flags. */
  inputsOf(setup: Setup, folders: readonly string[]): string[];
}

export function programSteps(project: Project, linking: Linking): Step[] {
  const { config, folders, parents, tools } = project;
  const { output, main, blockData, others, libraries } = linking;
  const { within, type } = main.source;
  const linker = tools.part("ld", within);
  const tool = linker.text ? linker : tools.part(type.kind === "c" ? "cc" : "fc");
  const flags = tools.part("ldflags", within);
  const setup = tools.setup(tool, flags.text, folders.tmp, "unless a script");
  const searched = [folders, ...parents].map(({ lib }) => lib);

  // Through an archive, the linker takes only the objects that are called.
  const temporary = `__fcm__${linking.shortName}`;
  const scratch = others.length > 0 ? [`${folders.lib}/lib${temporary}.a`] : [];
  const archives = scratch.map((archive) => archiving(project, archive, others));
  const objects = [main, ...blockData].map((object) => object.output);
  const name = basename(output).replace(/^[-@]/, "./$&");
  const parts = [
    tool,
    { text: `${text(config, "ldOutput")} ${quote(name)}`.trim() },
    { text: joinWords(objects) },
    { text: tools.prefixed("ldLibsearch", searched), local: true },
    { text: tools.prefixed("ldLiblink", scratch.map(() => temporary)) },
    { text: joinWords(libraries) },
    flags,
  ];
  const inputs = [
    ...objects,
    ...archives.flatMap((archive) => archive.inputs),
    ...libraries,
    ...linking.inputsOf(setup, [...searched, ...setup.libraryFolders]),
  ];
  return [
    ...archives.flatMap((archive) => archive.helpers),
    step({
      kind: "link",
      output,
      original: main.source,
      executable: true,
      commands: [...archives.map((archive) => archive.command), { cwd: folders.tmp, parts }],
      staged: `${folders.tmp}/${basename(output)}`,
      scratch,
      inputs: [...new Set(inputs)],
      marks: [...new Set([...setup.marks, ...archives.flatMap((archive) => archive.marks)])],
    }),
  ];
}
