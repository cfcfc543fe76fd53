// Finds out what a compiler's driver is and what it would run, and which question will show a change.

import { attempt, resolveThroughLinks } from "../../base/disk.ts";
import type { Files } from "../../base/files.ts";
import { basename, isInside } from "../../base/path.ts";
import { joinWords } from "../../base/shell.ts";
import {
  type CompilerFamily,
  familyNamed,
  familyOf,
  type Language,
  NATIVE_FLAG,
  UNKNOWN_COMPILER,
} from "../compilers.ts";
import type { Environment } from "../environment.ts";
import { type Executables, which } from "../executables.ts";
import { type FlagEffects, foldersAfter, readFlags } from "../flags.ts";
import type { ToolCall } from "./ask.ts";
import {
  ask,
  digestReply,
  OUTPUT,
  OWN_FOLDER,
  type Reply,
  SOURCE,
  TEMPORARY,
  type ToolQuestion,
} from "./question.ts";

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
  /** The search paths for headers that its wrappers leave it with, if it says. */
  readonly headerPaths?: Environment;
  /** How to tell whether all this still holds. Absent if the tool is not to be asked again. */
  readonly check?: DriverCheck;
}

export interface DriverCheck {
  readonly question: ToolQuestion;
  /** The digest of the reply. */
  readonly reply: string;
  /** Whether the tool is the compiler itself, which can change only with its files or environment. */
  readonly isPlain: boolean;
}

export const NOT_ASKED: Driver = {
  version: "",
  compile: [],
  link: [],
  compileFiles: [],
  linkFiles: [],
  native: false,
};

export interface AskedTool {
  readonly call: ToolCall;
  readonly env: Environment;
  readonly files: Files;
  readonly named: Executables;
  /** The language to try if the banner does not tell. */
  readonly language: Language;
}

export function askDriver(tool: AskedTool): Driver {
  const { call, env, named } = tool;
  const forVersion = { ...call, language: tool.language, version: true };
  const banner = ask(forVersion, env);
  const { version } = banner;
  const family = familyOf(version);
  const shown = version && !family.isLinker ? findDryRun(tool, version, family) : undefined;
  if (!shown) {
    const isPlain = isCompilerItself(named, family, undefined);
    return {
      ...NOT_ASKED,
      version,
      check: { question: forVersion, reply: digestReply(banner), isPlain },
    };
  }

  const isPlain = isCompilerItself(named, family, driverProgram(tool, shown.reply));
  // Asking for the version is one more process, which is saved where the dry run repeats it.
  const number = /\d+(\.\d+)+/.exec(shown.reply.versionLine)?.[0];
  const asksVersion = number === undefined || !version.includes(number);
  const full = { ...shown.question, version: asksVersion };
  // It is scripts that load modules or source settings, and so set the search paths for headers.
  const environment = named.hasScript ? family.showEnvironment : undefined;
  const { question, reply } = isPlain
    ? { question: full, reply: { ...shown.reply, version: asksVersion ? version : "" } }
    : askWrapper({ ...full, environment }, shown.reply, env);
  return {
    ...describe(tool, reply),
    version,
    check: { question, reply: digestReply(reply), isPlain },
  };
}

interface Exchange {
  readonly question: ToolQuestion;
  readonly reply: Reply;
}

/** Tries the options that may make the tool show its commands. */
function findDryRun(
  tool: AskedTool,
  version: string,
  family: CompilerFamily,
): Exchange | undefined {
  const usual = family === UNKNOWN_COMPILER ? tool.language : "c";
  const language = /fortran|flang|\bif(ort|x)\b/i.test(version) ? "fortran" : usual;
  for (const dryRun of family.dryRun ? ["-###", family.dryRun] : ["-###"]) {
    const question = { ...tool.call, language, dryRun };
    const reply = ask(question, tool.env);
    if (commandsIn(tool, reply).some((words) => words.includes(SOURCE))) return { question, reply };
  }
}

/**
 * What a wrapper makes up anew for each call, such as a process number, is not a setting. A word is
 * taken for that if it differs in three replies. Two are not enough, since the wrapper's settings
 * may have been changed between them.
 */
function askWrapper(question: ToolQuestion, first: Reply, env: Environment): Exchange {
  const second = ask(question, env);
  const [before, now] = [first.commands.flat(), second.commands.flat()];
  if (before.join("\0") === now.join("\0")) return { question, reply: second };

  const after = ask(question, env).commands.flat();
  const volatile = [...now.keys()].filter((i) => now[i] !== before[i] && now[i] !== after[i]);
  const masked = { ...question, volatile };
  return { question: masked, reply: ask(masked, env) };
}

/** Whether a tool's value names one program, and that is the compiler or linker that answered. */
function isCompilerItself(
  { paths, hasScript }: Executables,
  family: CompilerFamily,
  answering: string | undefined,
): boolean {
  if (hasScript || paths.length !== 1) return false;
  const real = (path: string) => attempt(() => Deno.realPathSync(path)) ?? path;
  // The drivers of GCC and LLVM say where they are. Other vendors' are known only by their names.
  return family.namesItsDriver
    ? answering !== undefined && real(answering) === real(paths[0])
    : familyNamed(basename(real(paths[0]))) === family;
}

function programOf({ call, env, files }: AskedTool, word = ""): string | undefined {
  return which(word, call.cwd, env, files);
}

function commandsIn(tool: AskedTool, reply: Reply): (readonly string[])[] {
  return reply.commands.filter(([first]) => programOf(tool, first));
}

function driverProgram(tool: AskedTool, reply: Reply): string | undefined {
  return programOf(tool, reply.gcc?.program ?? commandsIn(tool, reply)[0]?.[0]);
}

function describe(tool: AskedTool, reply: Reply): Omit<Driver, "version"> {
  const commands = commandsIn(tool, reply);
  const linking = commands.find((words) => words.includes(OUTPUT) && !words.includes(SOURCE));
  const general = (word: string) => word === SOURCE || word === OUTPUT ? TEMPORARY : word;
  const compile = commands.filter((words) => words !== linking).map((words) => words.map(general));
  const link = linking?.map(general) ?? [];
  const programs = compile.map(([word]) => programOf(tool, word));
  const named = compile.flat().flatMap((word) => /(?:^|=)(\/.*)/.exec(word)?.[1] ?? [])
    .map((path) => resolveThroughLinks(tool.call.cwd, path))
    .filter((path) => attempt(() => Deno.statSync(path).isFile));
  return {
    compile,
    link,
    compileFiles: distinct([driverProgram(tool, reply), ...programs, ...named]),
    linkFiles: linking ? distinct([programOf(tool, link[0]), programOf(tool, "ld")]) : [],
    native: NATIVE_FLAG.test(
      [reply.gcc?.options.replaceAll("'", ""), ...compile[0] ?? []].join(" "),
    ),
    headerPaths: reply.headerPaths,
  };
}

/**
 * The effects of what a driver and its wrappers add to any command. `earlyFolders` are searched before
 * the build's own; they are absent if the driver does not say.
 */
export function readAdditions(
  { compile: [words = []], link }: Driver,
  cwd: string,
  files: Files,
): FlagEffects & { readonly earlyFolders?: readonly string[] } {
  // A system root that the compiler was built with is no sign of files that no one lists.
  const effects = readFlags(joinWords(words.filter((word) => word !== "-isysroot")), cwd, files);
  const { moduleFolder } = effects;
  const isReal = (path: string) => !isInside(TEMPORARY, path);
  const own = words.findIndex((word) => word.endsWith(OWN_FOLDER));
  return {
    ...effects,
    earlyFolders: own < 0 ? undefined : foldersAfter("-I", words.slice(0, own), cwd).filter(isReal),
    includeFolders: effects.includeFolders.filter(isReal),
    libraryFolders: foldersAfter("-L", link, cwd).filter(isReal),
    moduleFolder: moduleFolder && isReal(moduleFolder) ? moduleFolder : undefined,
  };
}

function distinct(paths: readonly (string | undefined)[]): string[] {
  return [...new Set(paths.filter((path) => path !== undefined))];
}
