// Reads a command line as FCM does: one dash or two, unique prefixes, and values joined or apart.

import { BldError } from "../base/problem.ts";
import { suggest } from "../base/spelling.ts";
import type { CommandLine } from "./command.ts";
import { HELP, type Option, type Subcommand } from "./table.ts";

export function usageError(message: string, ...notes: string[]): BldError {
  return new BldError([{ message, notes }]);
}

export function parseArguments(
  name: string,
  command: Subcommand,
  args: readonly string[],
): CommandLine {
  const known = [...command.options, HELP];
  const seeHelp = `See 'bld ${name} --help'.`;
  const options = new Map<string, string>();
  const repeated = new Map<string, string[]>();
  const operands: string[] = [], passed: string[] = [];
  const rest = [...args];
  for (let word; (word = rest.shift()) !== undefined;) {
    if (word === "--") (command.passes ? passed : operands).push(...rest.splice(0));
    else if (!/^-./.test(word)) operands.push(word);
    else {
      let [, written, joined] = /^--?([^=]*)(?:=(.*))?$/s.exec(word) as (string | undefined)[];
      let option = optionNamed(written!, known);
      const short = word[1] !== "-" && known.find(({ letter }) => letter === word[1]);
      if (!option && short && (short.value || known.some(({ letter }) => letter === word[2]))) {
        [option, joined] = [short, short.value && word.slice(2)];
        if (!short.value) rest.unshift(`-${word.slice(2)}`);
      }
      if (!option) {
        const names = known.map((other) => `--${other.name}`);
        throw usageError(`unknown option '${word}'`, ...suggest(`--${written}`, names), seeHelp);
      }
      if (option.implied && /^-\D/.test(rest[0] ?? "--")) joined ??= option.implied;
      const value = valueOf(option, option.value ? joined ?? rest.shift() : joined, seeHelp);
      const before = option.name === "targets" ? options.get(option.name) : undefined;
      options.set(option.name, before ? `${before}:${value}` : value);
      if (option.repeats) repeated.getOrInsert(option.name, []).push(value);
    }
  }
  const missing = command.operands[operands.length];
  if (missing && !missing.startsWith("[") && !options.has("help")) {
    throw usageError(`${missing} is missing`, seeHelp);
  }
  const extra = operands[command.operands.length];
  if (extra !== undefined && !command.operands.at(-1)?.includes("...")) {
    const notes = command.passes ? [`Put ${command.passes} after '--'.`] : [];
    throw usageError(`unexpected argument '${extra}'`, ...notes, seeHelp);
  }
  return { options, repeated, operands, passed };
}

function optionNamed(written: string, known: readonly Option[]): Option | undefined {
  const exact = known.find(({ name, letter }) => name === written || letter === written);
  if (exact || written === "") return exact;
  const prefixed = known.filter(({ name, whole }) =>
    !whole && name.startsWith(written.toLowerCase())
  );
  const legacy = prefixed.filter((option) => option.legacy);
  if (legacy.length === 1) return legacy[0];
  if (prefixed.length < 2) return prefixed[0];
  throw usageError(
    `'--${written}' could be ${prefixed.map(({ name }) => `--${name}`).join(" or ")}`,
  );
}

function valueOf(
  { name, value, choices }: Option,
  given: string | undefined,
  seeHelp: string,
): string {
  if (!value && given !== undefined) throw usageError(`--${name} takes no value`, seeHelp);
  if (value && given === undefined) throw usageError(`--${name} needs a value (${value})`, seeHelp);
  if (choices && !choices.includes(given!)) {
    throw usageError(
      `--${name} must be one of ${choices.join(", ")}, not '${given}'`,
      ...suggest(given!, choices),
    );
  }
  return given ?? "";
}

/** The value of an option that is a whole number, if it was given. */
export function wholeNumber(
  { options }: CommandLine,
  name: string,
  least: number,
): number | undefined {
  const given = options.get(name);
  if (given === undefined) return undefined;
  if (/^\d+$/.test(given) && Number(given) >= least) return Number(given);
  throw usageError(`--${name} must be a whole number from ${least}, not '${given}'`);
}
