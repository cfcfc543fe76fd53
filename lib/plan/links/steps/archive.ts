// The steps that make a static library from objects.

import { fromText } from "../../../base/bytes.ts";
import type { Mark } from "../../../base/mark.ts";
import { dirname, relative } from "../../../base/path.ts";
import { joinWords, quote } from "../../../base/shell.ts";
import type { StepCommand } from "../../../tools/command.ts";
import type { ObjectFile } from "../../objects/object.ts";
import { stateFolder } from "../../../config/model.ts";
import { type Step, step } from "../../plan.ts";
import { type Project, writtenAt } from "../../project.ts";
import { chooseThinFlags } from "./thin_archive.ts";

/** A shell, and so make, can be handed 128 KiB of command on Linux. */
const MAX_LIST_LENGTH = 100_000;
const EMPTY_ARCHIVE = "!<arch>\n";

export interface Archiving {
  readonly command: StepCommand;
  readonly inputs: readonly string[];
  readonly marks: readonly Mark[];
  /** The step that writes the list of members, if it is too long for a command line. */
  readonly helpers: readonly Step[];
}

export function librarySteps(
  project: Project,
  output: string,
  members: readonly ObjectFile[],
  within: readonly string[] = [""],
): Step[] {
  if (members.length === 0) return [step({ kind: "write", output, content: EMPTY_ARCHIVE })];
  const tempOutput = writtenAt(project, output);
  const { command, inputs, marks, helpers } = planArchiving(project, tempOutput, members, within);
  return [
    ...helpers,
    step({ kind: "archive", output, tempOutput, commands: [command], inputs, marks }),
  ];
}

/** The command that writes `archive`, for a step of its own or as a part of a link. */
export function planArchiving(
  project: Project,
  archive: string,
  members: readonly ObjectFile[],
  within: readonly string[],
  mayBeThin = false,
): Archiving {
  const { conventions, folders, tools, files } = project;
  const { program, flags } = conventions.tool("archive", { within });
  const cwd = conventions.runsInPlace ? folders.tmp : folders.obj;
  const { marks, paths } = tools.info(program, flags.text, cwd, "other");
  const thinFlags = mayBeThin ? chooseThinFlags(project, program, flags, members) : undefined;
  const objects = members.map(({ output }) => output);
  // The linker would look for a thin archive's relative members beside the archive.
  const names = thinFlags ? objects : objects.map((path) => asOperand(relative(cwd, path)));
  const listed = joinWords(names);
  const listFile = listed.length > MAX_LIST_LENGTH ? listStep(project, archive, names) : undefined;
  const operands = listFile ? quote(`@${listFile.output}`) : listed;
  const helpers = listFile ? [listFile] : [];
  const namedByFlags = paths.filter((path) => files.stat(path).kind === "file");
  return {
    command: {
      cwd,
      parts: [program, thinFlags ?? flags, { text: quote(archive) }, { text: operands }],
    },
    inputs: [...objects, ...namedByFlags, ...helpers.map(({ output }) => output)],
    marks,
    helpers,
  };
}

/** A relative path that no tool can take for an option, or for a file of options. */
export function asOperand(path: string): string {
  return path.replace(/^[-@]/, "./$&");
}

function listStep(
  { conventions, folders }: Project,
  archive: string,
  names: readonly string[],
): Step {
  const base = conventions.runsInPlace ? folders.root : dirname(archive);
  const output = `${stateFolder(folders)}/members/${relative(base, archive)}.txt`;
  const lines = names.map((name) => `${name.replace(/[\s'"\\]/g, "\\$&")}\n`);
  return step({ kind: "write", output, content: fromText(lines.join("")) });
}
