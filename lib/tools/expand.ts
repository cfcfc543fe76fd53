// Expands tool values once a build, as make and then a shell would, so that the results count.

import { toText } from "../base/bytes.ts";
import { attempt } from "../base/disk.ts";
import { BldError, type Problem, systemMessage } from "../base/problem.ts";
import { joinWords, splitWords, tokens } from "../base/shell.ts";
import { DECLARATIONS, type ToolKey, TOOLS } from "../config/declarations.ts";
import { type Config, declared, type Entry, foldersOf, text } from "../config/model.ts";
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
  const variables = new Map(Object.entries({ ...env, ...folderVariables(config) }));
  const answers = new Map<string, string>();
  const toolValues = new Map<ToolKey, string | undefined>();

  function ask(script: string): string {
    return answers.getOrInsertComputed(script, () => runShell(config, script, variables));
  }

  function substitute(value: string): string {
    let length = value.length;
    return value.replace(REFERENCE, (whole, braced?: string, bracketed?: string) => {
      const result = whole === "$$" ? "$" : evaluate(braced ?? bracketed ?? "");
      length += result.length;
      if (length > MAX_LENGTH) throw new Refusal(`it expands to over ${MAX_LENGTH} characters`);
      return result;
    });
  }

  function evaluate(reference: string): string {
    if (/^shell\s/.test(reference)) {
      return ask(`${substitute(reference.slice(6))}\n:`).trimEnd().replaceAll("\n", " ");
    }
    if (!/^[\w.]+$/.test(reference)) {
      throw new Refusal(`$(${reference}) is not a variable; put a command between backticks`);
    }
    const key = TOOL_VARIABLES.get(reference);
    if (!key) return variables.get(reference) ?? "";
    if (key === "fc" && !declared(config, key)) {
      return ask(`command -v ${TOOLS.fc.default} || :`) ? TOOLS.fc.default : FALLBACK_COMPILER;
    }
    if (!toolValues.has(key)) {
      toolValues.set(key, undefined);
      toolValues.set(key, substitute(text(config, key)));
    }
    const value = toolValues.get(key);
    if (value === undefined) throw new Refusal(`$(${reference}) refers to itself`);
    return value;
  }

  function toWords(token: string): string {
    const words = splitWords(token);
    if (words) return joinWords(words);
    const bare = token.replace(QUOTED, "_");
    if (/['"`]/.test(bare)) throw new Refusal(`a quote is not closed in ${token}`);
    if (bare.startsWith("-") && !/[$`~;&|<>]/.test(token)) {
      return joinWords(splitWords(token.replace(/'[^']*'|"[^"]*"|\\.|([()*?[{])/g, escape)) ?? []);
    }
    // Operators, and patterns that depend on the working folder, must wait for the command.
    if (/[;&|<>()]|^#|^[^/$_~].*[*?[]|^[*?[]/.test(bare)) return token;
    return joinWords(
      ask(`for word in ${token}; do printf '%s\\0' "$word"; done`).split("\0").slice(0, -1),
    );
  }

  const problems: Problem[] = [];
  const entries = config.entries.flatMap((entry): Entry[] => {
    const { type, label } = DECLARATIONS[entry.key];
    if (type !== "shell") return [entry];
    if (declared(config, entry.key, entry.scope) !== entry) return [];
    try {
      const value = tokens(substitute(String(entry.value))).map(toWords).filter(Boolean).join(" ");
      return [{ ...entry, value }];
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      problems.push({ message: `cannot expand ${label}: ${error.message}`, origin: entry.origin });
      return [];
    }
  });
  if (problems.length > 0) throw new BldError(problems);
  return { ...config, entries };
}

function escape(whole: string, special?: string): string {
  return special ? `\\${special}` : whole;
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

function runShell(config: Config, script: string, variables: Map<string, string>): string {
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
