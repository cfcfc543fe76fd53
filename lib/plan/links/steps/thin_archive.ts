// A thin archive lists its members and does not copy them. It is quicker to make, and gives the same
// program, so it serves where the archive lasts only as long as one link.

import { basename } from "../../../base/path.ts";
import { realPath } from "../../../config/paths.ts";
import type { Part } from "../../../tools/command.ts";
import { which } from "../../../tools/executables.ts";
import type { ToolInfo } from "../../../tools/toolchain.ts";
import type { ObjectFile } from "../../objects/object.ts";
import type { Project } from "../../project.ts";
import { compilerOf } from "../../steps/compiler.ts";

const PLAIN_FLAGS = /^-?[cqrsuvD]+$/;
const GNU_OR_LLVM = /^(ar|.*-linux-\w+-ar|llvm-ar.*)$/;
const ELF_FORMATS = { x86_64: "elf64-x86-64", aarch64: "elf64-littleaarch64" };

/** GNU's tools take quadratic time over a thin archive. At 3,000 members a whole one is twice as quick. */
const MOST_THIN_MEMBERS = 1500;

/** To replace a member, GNU ar compares its name with all before it. From here on that begins to show. */
const MOST_REPLACED_MEMBERS = 100;

/** The flags that make the archive quickest, in place of `flags`; undefined unless they are known to work. */
export function chooseThinFlags(
  project: Project,
  archiver: Part,
  flags: Part,
  members: readonly ObjectFile[],
): Part | undefined {
  if (Deno.build.os !== "linux" || !PLAIN_FLAGS.test(flags.text)) return undefined;
  // The linker names a ready-made object after its path, if it holds no name of its own.
  if (members.some(({ source }) => source.type.kind === "object")) return undefined;
  const path = findBinary(project, archiver, flags);
  if (!path) return undefined;
  const name = basename(realPath(path) ?? path);
  if (!GNU_OR_LLVM.test(name)) return undefined;

  // Unless it is told their format, GNU ar offers each object to every LTO plug-in that is installed,
  // which takes four fifths of its time.
  const { arch } = Deno.build;
  const isOfThisMachine = name === `${arch}-linux-gnu-ar` ||
    name === "ar" && path.startsWith("/usr/bin/");
  const compilers = new Set(members.map(({ source }) => compilerOf(project, source).info));
  const knowsFormat = isOfThisMachine && compilers.values().every(writesMachineCode);
  if (!knowsFormat) return { text: `${flags.text}T` };
  const thin = members.length <= MOST_THIN_MEMBERS ? "T" : "";
  // The archive is new, so appending gives the same bytes. It indexes the symbols without `s`,
  // which would make it replace after all, and `u` goes only with `r`.
  const appends = members.length > MOST_REPLACED_MEMBERS;
  const letters = appends ? flags.text.replace("r", "q").replace(/[su]/g, "") : flags.text;
  return { text: `${letters}${thin} --target=${ELF_FORMATS[arch]}` };
}

/** The archiver's file, unless it is a script. */
function findBinary(
  { files, folders, tools }: Project,
  archiver: Part,
  flags: Part,
): string | undefined {
  const { env } = tools.info(archiver, flags.text, folders.tmp, "other");
  const path = which(archiver.text, folders.tmp, env, files);
  return path && files.head(path, 256).includes(0) ? path : undefined;
}

function writesMachineCode({ family, words, addedWords }: ToolInfo): boolean {
  const asksForLto = [...words, ...addedWords].some((word) => /^-.*(lto|emit-llvm)/.test(word));
  return family.writesPlainObjects === true && !asksForLto;
}
