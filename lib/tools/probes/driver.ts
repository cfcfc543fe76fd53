// Asks a compiler's driver what it is and what it would run. The answer comes from the end of any
// chain of wrappers, so it holds all that they add, wherever they took it from.

import { attempt, resolveThroughLinks } from "../../base/disk.ts";
import type { Files } from "../../base/files.ts";
import { isInside } from "../../base/path.ts";
import { joinWords, looseWords } from "../../base/shell.ts";
import { familyOf, NATIVE_FLAG, UNKNOWN_COMPILER } from "../compilers.ts";
import { type Executables, which } from "../executables.ts";
import { effectsOf, type FlagEffects, foldersAfter } from "../flags.ts";
import { type Asked, Interview } from "./ask.ts";

export interface Driver {
  readonly version: string;
  /** The commands that compile a source. There are none if it does not say. */
  readonly compile: readonly (readonly string[])[];
  /** The command that links. */
  readonly link: readonly string[];
  /** The programs and other files that the two name. */
  readonly compileFiles: readonly string[];
  readonly linkFiles: readonly string[];
  /** Whether it targets the processor that it runs on. */
  readonly native: boolean;
  /** The driver that answered, if neither the tool's value nor a script names it. */
  readonly hidden?: string;
}

export const NOT_ASKED: Driver = {
  version: "",
  compile: [],
  link: [],
  compileFiles: [],
  linkFiles: [],
  native: false,
};

/** Stands in a command for a name that is new each time. */
const TEMPORARY = "/.bld-probe";
/** Stands for the folder that was given with `-I`, as the build's own would be. */
const OWN_FOLDER = `${TEMPORARY}/inc`;

const SOURCES = {
  fortran: ["bld_probe.F90", "      end\n"],
  c: ["bld_probe.c", "int main(void) { return 0; }\n"],
} as const;

/** `usual` is the language to try if the banner does not tell. */
export function askDriver(asked: Asked, named: Executables, usual: "fortran" | "c"): Driver {
  const { cwd, env, files } = asked;
  using interview = new Interview(asked);
  const { folder } = interview;
  const version = interview.ask("--version").replaceAll(folder, TEMPORARY)
    .split("\n").slice(0, 6).join("\n");
  const family = familyOf(version);
  if (!version || family.isLinker) return { ...NOT_ASKED, version };

  const isFortran = /fortran|flang|\bif(ort|x)\b/i.test(version);
  const [name, text] = SOURCES[isFortran ? "fortran" : family === UNKNOWN_COMPILER ? usual : "c"];
  const [source, output] = [interview.write(name, text), `${folder}/out`];
  Deno.mkdirSync(`${folder}/inc`);
  const program = (word = "") => which(word, cwd, env, files);
  const dryRun = (option: string) => {
    const printed = interview.ask(joinWords([option, `-I${folder}/inc`, "-o", output, source]));
    const commands = printed.replaceAll("\\\n", " ").match(/^( +["\w/]|\/).*/gm)
      ?.map(looseWords).filter(([first]) => program(first)) ?? [];
    return commands.some((words) => words.includes(source)) ? { option, printed, commands } : null;
  };
  const first = dryRun("-###") ?? (family.dryRun ? dryRun(family.dryRun) : null);
  if (!first) return { ...NOT_ASKED, version };

  const driver = program(/^COLLECT_GCC=(.*)/m.exec(first.printed)?.[1] ?? first.commands[0][0]);
  const real = (path = "") => attempt(() => Deno.realPathSync(path));
  const hidden = named.paths.some((path) => real(path) === real(driver)) ? undefined : driver;
  // What a wrapper makes up anew for each call, such as a process number, is not a setting.
  const again = hidden || named.hasScript ? dryRun(first.option) : null;
  const lasting = new Set((again ?? first).commands.flat());
  const general = (word: string) => {
    const plain = word.replace(`${folder}/inc`, OWN_FOLDER);
    if (plain.includes(folder)) return plain.slice(0, plain.indexOf(folder)) + TEMPORARY;
    return lasting.has(word) && !word.endsWith(`=${cwd}`) ? plain : TEMPORARY;
  };
  const linking = first.commands.find((words) => words.includes(output) && !words.includes(source));
  const compile = first.commands.filter((words) => words !== linking)
    .map((words) => words.map(general));
  const link = linking?.map(general) ?? [];
  const paths = compile.flat().flatMap((word) => /(?:^|=)(\/.*)/.exec(word)?.[1] ?? [])
    .map((path) => resolveThroughLinks(cwd, path))
    .filter((path) => attempt(() => Deno.statSync(path).isFile));
  const options = looseWords(/^COLLECT_GCC_OPTIONS=(.*)/m.exec(first.printed)?.[1] ?? "");
  return {
    version,
    compile,
    link,
    compileFiles: distinct([driver, ...compile.map(([word]) => program(word)), ...paths]),
    linkFiles: distinct(linking ? [program(link[0]), program("ld")] : []),
    native: NATIVE_FLAG.test([...options, ...compile[0]].join(" ")),
    hidden,
  };
}

/**
 * The effects of what a driver and its wrappers add to any command. `earlyFolders` are searched before
 * the build's own; they are absent if the driver does not say.
 */
export function additionsOf(
  { compile: [words = []], link }: Driver,
  cwd: string,
  files: Files,
): FlagEffects & { readonly earlyFolders?: readonly string[] } {
  // A system root that the compiler was built with is no sign of files that no one lists.
  const effects = effectsOf(joinWords(words.filter((word) => word !== "-isysroot")), cwd, files);
  const isReal = (path: string) => !isInside(TEMPORARY, path);
  const own = words.findIndex((word) => word.endsWith(OWN_FOLDER));
  return {
    ...effects,
    earlyFolders: own < 0 ? undefined : foldersAfter("-I", words.slice(0, own), cwd).filter(isReal),
    includeFolders: effects.includeFolders.filter(isReal),
    libraryFolders: foldersAfter("-L", link, cwd).filter(isReal),
    moduleFolder: [effects.moduleFolder ?? TEMPORARY].find(isReal),
  };
}

function distinct(paths: readonly (string | undefined)[]): string[] {
  return [...new Set(paths.filter((path) => path !== undefined))];
}
