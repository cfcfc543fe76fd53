// The steps that make a static library from objects.

import { fromText } from "../../../base/bytes.ts";
import type { Mark } from "../../../base/mark.ts";
import { basename, dirname, relative } from "../../../base/path.ts";
import { joinWords, quote } from "../../../base/shell.ts";
import { realPath } from "../../../config/paths.ts";
import type { Part, StepCommand } from "../../../tools/command.ts";
import { which } from "../../../tools/executables.ts";

import type { ObjectFile } from "../../objects/object.ts";
import { stateFolder, type Step, step } from "../../plan.ts";
import { type Project, writtenAt } from "../../project.ts";
import { compilerOf } from "../../steps/compiler.ts";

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

export function archiving(
  project: Project,
  archive: string,
  members: readonly ObjectFile[],
  within: readonly string[],
  mayBeThin = false,
): Archiving {
  const { conventions, folders, tools, files } = project;
  const { program: tool, flags: given } = conventions.tool("archive", { within });
  const cwd = conventions.runsInPlace ? folders.tmp : folders.obj;
  const { marks, paths } = tools.info(tool, given.text, cwd, "never");
  const thin = mayBeThin ? thinFlags(project, tool, given, members) : undefined;
  const flags = thin ?? given;
  const objects = members.map(({ output }) => output);
  // The linker would look for a thin archive's relative members beside the archive.
  const names = thin
    ? objects
    : objects.map((path) => relative(cwd, path).replace(/^[-@]/, "./$&"));
  let list = joinWords(names);
  const helpers: Step[] = [];
  if (list.length > MAX_LIST_LENGTH) {
    const output = `${stateFolder(folders)}/members/${
      relative(conventions.runsInPlace ? folders.root : dirname(archive), archive)
    }.txt`;
    const content = fromText(
      names.map((name) => `${name.replace(/[\s'"\\]/g, "\\$&")}\n`).join(""),
    );
    helpers.push(step({ kind: "write", output, content }));
    list = quote(`@${output}`);
  }
  const named = paths.filter((path) => files.stat(path).kind === "file");
  return {
    command: { cwd, parts: [tool, flags, { text: quote(archive) }, { text: list }] },
    inputs: [...objects, ...named, ...helpers.map(({ output }) => output)],
    marks,
    helpers,
  };
}

/** The flags by which GNU's or LLVM's archiver lists the members and does not copy them. */
function thinFlags(
  project: Project,
  tool: Part,
  flags: Part,
  members: readonly ObjectFile[],
): Part | undefined {
  const { files, folders, tools } = project;
  // The linker names a ready-made object after its path, if it holds no name of its own.
  const areCompiled = members.every(({ source }) => source.type.kind !== "object");
  if (Deno.build.os !== "linux" || !/^-?[cqrsuvD]+$/.test(flags.text) || !areCompiled) {
    return undefined;
  }
  const path = which(
    tool.text,
    folders.tmp,
    tools.info(tool, flags.text, folders.tmp, "never").env,
    files,
  );
  const name = path && files.head(path, 256).includes(0) ? basename(realPath(path) ?? path) : "";
  if (!/^(ar|.*-linux-\w+-ar|llvm-ar.*)$/.test(name)) return undefined;

  // Unless it is told their format, GNU ar offers each object to every LTO plug-in that is installed,
  // which takes four fifths of its time.
  const compilers = new Set(members.map(({ source }) => compilerOf(project, source).info));
  const arePlain = compilers.values().every(({ family, words, addedWords }) =>
    family.writesPlainObjects &&
    ![...words, ...addedWords].some((word) => /^-.*(lto|emit-llvm)/.test(word))
  );
  const isNative = name === `${Deno.build.arch}-linux-gnu-ar` ||
    name === "ar" && path!.startsWith("/usr/bin/");
  return {
    text: `${flags.text}T${
      arePlain && isNative ? ` --target=${ELF_FORMATS[Deno.build.arch]}` : ""
    }`,
  };
}

const ELF_FORMATS = { x86_64: "elf64-x86-64", aarch64: "elf64-littleaarch64" };

export function librarySteps(
  project: Project,
  output: string,
  members: readonly ObjectFile[],
  within: readonly string[] = [""],
): Step[] {
  if (members.length === 0) return [step({ kind: "write", output, content: EMPTY_ARCHIVE })];
  const tempOutput = writtenAt(project, output);
  const { command, inputs, marks, helpers } = archiving(project, tempOutput, members, within);
  return [
    ...helpers,
    step({ kind: "archive", output, tempOutput, commands: [command], inputs, marks }),
  ];
}
