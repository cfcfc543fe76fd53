// A question to a compiler, as plain data that can be stored and put again, and the reply to it.
// The reply comes from the end of any chain of wrappers, so it holds all that they add, wherever
// they took it from.

import { digestText } from "../../base/digest.ts";
import { joinWords, looseWords } from "../../base/shell.ts";
import { familyOf, HEADER_PATHS, type Language, UNKNOWN_COMPILER } from "../compilers.ts";
import type { Environment } from "../environment.ts";
import { ProbeFolder, type ToolCall } from "./ask.ts";

export interface ToolQuestion extends ToolCall {
  /** That of the source which the tool is to pretend to build. */
  readonly language: Language;
  /** Whether to ask for `--version`. */
  readonly version?: boolean;
  /** The option by which it shows the commands that it would run. */
  readonly dryRun?: string;
  /** The options by which it shows the environment that it would run them in. */
  readonly environment?: string;
  /** The places, among all the words of those commands, that a wrapper fills anew for each call. */
  readonly volatile?: readonly number[];
}

export interface Reply {
  readonly version: string;
  /** The lines of the dry run that look like commands. */
  readonly commands: readonly (readonly string[])[];
  /** The line of the dry run that gives the version. */
  readonly versionLine: string;
  /** GCC's driver says which program it is, and which options it was given. */
  readonly gcc?: { readonly program: string; readonly options: string };
  /** The search paths for headers, as the compiler proper gets them. */
  readonly headerPaths?: Environment;
}

/** Stands in a command for a name that is new each time. */
export const TEMPORARY = "/.bld-probe";
/** Stand for the source, the program, and the folder that is given with `-I`. */
export const SOURCE = `${TEMPORARY}/source`;
export const OUTPUT = `${TEMPORARY}/out`;
export const OWN_FOLDER = `${TEMPORARY}/inc`;

/** The name and text of a tiny program in each language. */
export const SOURCES = {
  fortran: ["bld_probe.F90", "      end\n"],
  c: ["bld_probe.c", "int main(void) { return 0; }\n"],
} as const;
const BANNER_LINES = 6;
const VERSION_LINE = /^.*\b(gcc|[cf]lang(-new)?) version \d.*/m;

export function ask(question: ToolQuestion, env: Environment): Reply {
  using folder = new ProbeFolder(question, env);
  return readReply(question, folder.path, folder.ask(...prepare(question, folder)));
}

export async function askInBackground(question: ToolQuestion, env: Environment): Promise<Reply> {
  using folder = new ProbeFolder(question, env);
  const printed = await folder.askInBackground(...prepare(question, folder));
  return readReply(question, folder.path, printed);
}

/** A digest that is the same for as long as a tool would do the same. */
export function digestReply({ version, commands, versionLine, gcc, headerPaths }: Reply): string {
  return digestText(JSON.stringify([version, commands, versionLine, gcc?.program, headerPaths]));
}

/** Writes the files that the question names, and returns the arguments for each of its parts. */
function prepare(question: ToolQuestion, folder: ProbeFolder): string[] {
  const [name, text] = SOURCES[question.language];
  const source = folder.write(name, text);
  Deno.mkdirSync(`${folder.path}/inc`);
  const operands = joinWords([`-I${folder.path}/inc`, "-o", `${folder.path}/out`, source]);
  const { version, dryRun, environment } = question;
  return [
    ...version ? ["--version"] : [],
    ...dryRun ? [`${joinWords([dryRun])} ${operands}`] : [],
    ...environment ? [`${environment} ${operands}`] : [],
  ];
}

function readReply(question: ToolQuestion, folder: string, printed: readonly string[]): Reply {
  const parts = printed.values();
  const banner = question.version && parts.next().value || "";
  const dryRun = question.dryRun && parts.next().value || "";
  const environment = question.environment && parts.next().value || "";

  const volatile = new Set(question.volatile);
  let place = 0;
  const commands = [];
  for (const line of dryRun.replaceAll("\\\n", " ").match(/^( +["\w/]|\/).*/gm) ?? []) {
    const words = looseWords(line).map((word, i) =>
      volatile.has(place + i) ? TEMPORARY : withoutTemporaryNames(word, folder, question)
    );
    commands.push(words);
    place += words.length;
  }
  const program = valueIn(dryRun, "COLLECT_GCC");
  const options = valueIn(dryRun, "COLLECT_GCC_OPTIONS") ?? "";
  return {
    version: bannerIn(banner.replaceAll(folder, TEMPORARY)),
    commands,
    versionLine: VERSION_LINE.exec(dryRun)?.[0] ?? "",
    gcc: program === undefined ? undefined : { program, options },
    headerPaths: valueIn(environment, "COLLECT_GCC") ? headerPathsIn(environment) : undefined,
  };
}

/** What a wrapper prints before the compiler's own banner, such as the time of day, is left out. */
function bannerIn(printed: string): string {
  const lines = printed.split("\n");
  const known = lines.findIndex((line) => familyOf(line) !== UNKNOWN_COMPILER);
  // Some of GCC's programs are known only by the second line.
  const start = Math.max(0, lines[known]?.startsWith("Copyright") ? known - 1 : known);
  return lines.slice(start, start + BANNER_LINES).join("\n");
}

function withoutTemporaryNames(word: string, folder: string, question: ToolQuestion): string {
  if (word === `${folder}/${SOURCES[question.language][0]}`) return SOURCE;
  if (word === `${folder}/out`) return OUTPUT;
  if (word.endsWith(`=${question.cwd}`)) return TEMPORARY;
  const plain = word.replace(`${folder}/inc`, OWN_FOLDER);
  return plain.includes(folder) ? plain.slice(0, plain.indexOf(folder)) + TEMPORARY : plain;
}

function headerPathsIn(listing: string): Environment {
  const values = HEADER_PATHS.map((name) => [name, valueIn(listing, name)]);
  return Object.fromEntries(values.filter(([, value]) => value !== undefined));
}

/** The value in the first line of the form `name=value`. */
function valueIn(text: string, name: string): string | undefined {
  return new RegExp(`^${name}=(.*)`, "m").exec(text)?.[1];
}
