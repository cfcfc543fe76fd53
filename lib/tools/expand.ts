// Expands tool values once a build, as make and then a shell would, so that the results count.

import { toText } from "../base/bytes.ts";
import { attempt } from "../base/disk.ts";
import { BldError, type Problem, systemMessage } from "../base/problem.ts";
import { joinWords, splitWords, tokens } from "../base/shell.ts";
import { DECLARATIONS, type ToolKey, TOOLS } from "../config/declarations.ts";
import { type Config, declared, type Entry, foldersOf, isNative, text } from "../config/model.ts";
import { FALLBACK_COMPILER } from "./compilers.ts";
import { type Environment, folderVariables, variableName } from "./environment.ts";

const MAX_LENGTH = 1 << 20;
const REFERENCE = /\$\$|\$\{(\w+)\}|\$\(((?:[^()]|\([^()]*\))*)\)/g;
const QUOTED = /'[^']*'|"(?:[^"\\]|\\[^])*"|`[^`]*`|\$\((?:[^()]|\([^()]*\))*\)|\\[^]/g;
const TOOL_VARIABLES = new Map(
  (Object.keys(TOOLS) as ToolKey[]).map((key) => [variableName(key), key]),
);

class Refusal extends Error {}

/** `config` with each tool value as plain words, but for what only a running shell can read. */
export function expandTools(config: Config, env: Environment): Config {
  const expander = new Expander(config, env);
  const entries: Entry[] = [];
  const problems: Problem[] = [];
  for (const entry of config.entries) {
    const { key, scope, value, origin } = entry;
    if (DECLARATIONS[key].type !== "shell") {
      entries.push(entry);
      continue;
    }
    // A value that a later one replaces is dropped, so that its commands are never run.
    if (declared(config, key, scope) !== entry) continue;
    try {
      entries.push({ ...entry, value: expander.expand(String(value)) });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      problems.push({
        message: `cannot expand ${DECLARATIONS[key].label}: ${error.message}`,
        origin,
      });
    }
  }
  if (problems.length > 0) throw new BldError(problems);
  return { ...config, entries };
}

/** FCM puts a value into a Makefile. So make's references are replaced first, and a shell reads the rest. */
class Expander {
  readonly #variables: ReadonlyMap<string, string>;
  /** What the shell has printed, by script. */
  readonly #printed = new Map<string, string>();
  /** The values of the tools that others refer to. One that is being expanded has none yet. */
  readonly #toolValues = new Map<ToolKey, string | undefined>();

  constructor(private readonly config: Config, env: Environment) {
    this.#variables = new Map(Object.entries({ ...env, ...folderVariables(config) }));
  }

  expand(value: string): string {
    const words = tokens(this.#replaceReferences(value)).map((token) => this.#expandToken(token));
    return words.filter(Boolean).join(" ");
  }

  #replaceReferences(value: string): string {
    let length = value.length;
    return value.replace(REFERENCE, (whole, braced?: string, bracketed?: string) => {
      const result = whole === "$$" ? "$" : this.#evaluate(braced ?? bracketed ?? "");
      length += result.length;
      if (length > MAX_LENGTH) throw new Refusal(`it expands to over ${MAX_LENGTH} characters`);
      return result;
    });
  }

  /** What make would put in place of `$(reference)`. */
  #evaluate(reference: string): string {
    if (/^shell\s/.test(reference)) {
      // Make ignores the command's status, and joins its lines.
      const script = `${this.#replaceReferences(reference.slice("shell ".length))}\n:`;
      return this.#run(script).trimEnd().replaceAll("\n", " ");
    }
    if (!/^[\w.]+$/.test(reference)) {
      throw new Refusal(`$(${reference}) is not a variable; put a command between backticks`);
    }
    const key = TOOL_VARIABLES.get(reference);
    if (!key) return this.#variables.get(reference) ?? "";
    if (key === "fc" && !declared(this.config, key)) return this.#usualCompiler();
    if (!this.#toolValues.has(key)) {
      this.#toolValues.set(key, undefined);
      this.#toolValues.set(key, this.#replaceReferences(text(this.config, key)));
    }
    const value = this.#toolValues.get(key);
    if (value === undefined) throw new Refusal(`$(${reference}) refers to itself`);
    return value;
  }

  #usualCompiler(): string {
    const usual = TOOLS.fc.default;
    const isTaken = !isNative(this.config) && this.#run(`command -v ${usual} || :`) !== "";
    return isTaken ? usual : FALLBACK_COMPILER;
  }

  /** The words that a shell would make of `token`, quoted so that it leaves them alone. */
  #expandToken(token: string): string {
    const words = splitWords(token);
    if (words) return joinWords(words);
    const unquoted = token.replace(QUOTED, "_");
    if (/['"`]/.test(unquoted)) throw new Refusal(`a quote is not closed in ${token}`);
    // Brackets and wildcards in an option, as in -DN=(1*2), are meant as they stand.
    if (unquoted.startsWith("-") && !/[$`~;&|<>]/.test(token)) {
      return joinWords(splitWords(escapeWildcards(token)) ?? []);
    }
    // Operators, and patterns that depend on the working folder, must wait for the command.
    if (/[;&|<>()]|^#|^[^/$_~].*[*?[]|^[*?[]/.test(unquoted)) return token;
    const printed = this.#run(`for word in ${token}; do printf '%s\\0' "$word"; done`);
    return joinWords(printed.split("\0").slice(0, -1));
  }

  #run(script: string): string {
    const run = () => runShell(this.config, script, this.#variables);
    return this.#printed.getOrInsertComputed(script, run);
  }
}

function escapeWildcards(token: string): string {
  return token.replace(
    /'[^']*'|"[^"]*"|\\.|([()*?[{])/g,
    (whole, special?: string) => special ? `\\${special}` : whole,
  );
}

/** An expanded configuration, written so that expanding it again changes nothing. */
export function escapeExpansion(config: Config): Config {
  const entries = config.entries.map((entry) =>
    DECLARATIONS[entry.key].type === "shell"
      ? { ...entry, value: String(entry.value).replaceAll("$", "$$$$") }
      : entry
  );
  return { ...config, entries };
}

function runShell(config: Config, script: string, variables: ReadonlyMap<string, string>): string {
  const { tmp, root } = foldersOf(config);
  const cwd = [tmp, root].find((folder) => attempt(() => Deno.statSync(folder)));
  const shell = text(config, "shell") || TOOLS.shell.default;
  const [program, ...args] = splitWords(shell) ?? [shell];
  const options = { args: [...args, "-c", script], cwd, env: Object.fromEntries(variables) };
  let result: Deno.CommandOutput;
  try {
    result = new Deno.Command(program, { ...options, clearEnv: true, stderr: "inherit" })
      .outputSync();
  } catch (error) {
    throw new Refusal(`the shell ${shell} cannot be started: ${systemMessage(error)}`);
  }
  if (!result.success) throw new Refusal(`the shell ended with status ${result.code}`);
  return toText(result.stdout);
}
