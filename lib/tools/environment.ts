// The environment: what commands are given, and which of its variables a build depends on.

import { digestText } from "../base/digest.ts";
import { attempt } from "../base/disk.ts";
import { type Mark, markOf } from "../base/mark.ts";
import { type ToolKey, TOOLS } from "../config/declarations.ts";
import { type Config, foldersOf, text } from "../config/model.ts";
import { HEADER_PATHS, TOOL_VARIABLE } from "./compilers.ts";

export type Environment = Readonly<Record<string, string>>;

/** Under these names a value would steer make, or compiler wrappers, so FCM does not export them. */
const NOT_EXPORTED = /^(MAKE|SHELL$|[CF]PP(FLAGS|_\w+)?$)/;

/** The name of a tool as a variable, such as "FC_INCLUDE". */
export function variableName(key: ToolKey): string {
  return TOOLS[key].label.slice("tool::".length).toUpperCase();
}

/** `FCM_ROOTDIR` and its like. */
export function folderVariables(config: Config): Record<string, string> {
  const folders = Object.entries(foldersOf(config));
  return Object.fromEntries(folders.map(([name, path]) => [`FCM_${name.toUpperCase()}DIR`, path]));
}

/** What each command finds in its environment: the folders and the global tool values. */
export function exportedVariables(config: Config): Record<string, string> {
  // `fcm make` exports none.
  if (config.kind === "make step") return {};
  const tools = (Object.keys(TOOLS) as ToolKey[])
    .map((key) => [variableName(key), text(config, key)])
    .filter(([name]) => !NOT_EXPORTED.test(name));
  return { ...folderVariables(config), ...Object.fromEntries(tools) };
}

/** Variables that tell of the shell, the login, the batch job or a timer. No tool goes by them. */
export const SESSION_VARIABLES =
  "_ PWD OLDPWD SHLVL MAKEFLAGS MAKELEVEL MAKE_TERM* BLD_* FCM_VERBOSE TMPDIR HOST HOSTNAME PS? " +
  "TERM TERM_* COLORTERM NO_COLOR LS_COLORS COLUMNS LINES DISPLAY XAUTHORITY WINDOW WINDOWID TMUX* " +
  "STY SSH_* XDG_SESSION_* XDG_RUNTIME_DIR DBUS_* KRB5CCNAME GPG_TTY VSCODE_* SLURM* SRUN_* PBS_* " +
  "LSB_* PJM_* HYPERFINE_*";
const OF_THE_SESSION = namesMatching(SESSION_VARIABLES);

/** Variables that differ between users or runs, hold secrets, or count by the programs they lead to. */
export const USER_VARIABLES =
  "HOME USER LOGNAME MAIL SHELL PATH MANPATH LANG LC_* EDITOR VISUAL PAGER LESS* HIST* XDG_* " +
  "_ModuleTable* __LMOD_REF_COUNT_* ENVIRONMENT PMI_* PMIX_* CYLC_TASK_* ROSE_TASK_* CI_* " +
  "GITHUB_* RUNNER_* *TOKEN* *SECRET* *PASSWORD* *API_KEY *ACCESS_KEY*";
const OF_THE_USER = namesMatching(USER_VARIABLES);

/** Matches the names in a list, in which `*` and `?` stand for any characters and for one. */
function namesMatching(list: string): RegExp {
  const names = list.match(/[\w*?]+/g) ?? [];
  return new RegExp(`^(${names.join("|").replaceAll("*", ".*").replaceAll("?", ".")})$`);
}

/** One digest of all variables but some, from which no single value can be guessed. */
function digestWithout(env: Environment, ...ignored: RegExp[]): string {
  const names = Object.keys(env).filter((name) => !ignored.some((pattern) => pattern.test(name)))
    .sort();
  return digestText(names.map((name) => `${name}=${env[name]}`).join("\0"));
}

/** A digest of the host and the environment. While it is the same, tools need not be asked again. */
export function digestSurroundings(env: Environment): string {
  return `${Deno.hostname()} ${digestWithout(env, OF_THE_SESSION)} ${env.BLD_IGNORE_ENV ?? ""}`;
}

/** The mark of a tool that does not say what it runs, and so may be steered by any variable. */
export function environmentMark(env: Environment): Mark {
  const declared = namesMatching(env.BLD_IGNORE_ENV ?? "");
  return markOf(digestWithout(env, OF_THE_SESSION, OF_THE_USER, declared), "the environment");
}

/** The same for a generator, which may also print the user's name, or sort by the user's locale. */
export function generatorEnvironmentMark(env: Environment): Mark {
  const declared = namesMatching(env.BLD_IGNORE_ENV ?? "");
  return markOf(digestWithout(env, OF_THE_SESSION, declared), "the environment");
}

/** What of the machine a build's steps rely on, besides its files and its tools' answers. */
export interface Reliance {
  /** Whether a tool does not say what it runs. */
  readonly hasOpaqueTool: boolean;
  readonly hasGenerator: boolean;
  /** Whether a tool targets the processor that it runs on. */
  readonly isNative: boolean;
}

/** Variables by which planning chooses programs, or a linker looks for files. */
const SEARCH_VARIABLE = new RegExp(
  `^(PATH|BLD_LINKER|LIBRARY_PATH|LD\\w+|${HEADER_PATHS.join("|")})$`,
);

/** While this digest and the tools' answers are the same, a change of environment changes no step. */
export function relianceDigest(reliance: Reliance, env: Environment): string {
  const steering = Object.keys(env).filter((name) =>
    SEARCH_VARIABLE.test(name) || TOOL_VARIABLE.test(name)
  );
  const marks = [
    ...variableMarks(env, steering),
    reliance.hasOpaqueTool ? environmentMark(env) : "",
    reliance.hasGenerator ? generatorEnvironmentMark(env) : "",
    reliance.isNative ? digestProcessor() : "",
  ];
  return digestText(marks.join("\0"));
}

/** `env` as a tool gets it whose value sets variables, as `VAR=x gfortran` and `env VAR=x cc` do. */
export function withAssignments(env: Environment, words: readonly string[]): Environment {
  const assignments = words.map((word) => /^(\w+)=(.*)/s.exec(word)?.slice(1));
  return { ...env, ...Object.fromEntries(assignments.filter((pair) => pair !== undefined)) };
}

/** A mark for each of these variables that is set. Values may be secret, so only digests are kept. */
export function variableMarks(env: Environment, names: Iterable<string>): Mark[] {
  return [...names].filter((name) => Object.hasOwn(env, name)).sort()
    .map((name) => markOf(digestText(env[name]), `$${name}`));
}

/** The name of the mark that steps tuned to the processor carry. */
export const PROCESSOR = "the processor";

/** A digest of this machine's kind of processor. */
export function digestProcessor(): string {
  let first: string | undefined;
  try {
    first = attempt(() => Deno.readTextFileSync("/proc/cpuinfo"))?.split("\n\n")[0];
  } catch (error) {
    if (!(error instanceof Deno.errors.NotCapable)) throw error;
  }
  const kind = first?.match(
    /^(model|cpu family|flags|Features|CPU (part|implementer)|cpu\s+:).*/gm,
  );
  return digestText(kind?.join() ?? Deno.hostname());
}
