// Judges whether a source can be read as it is written, or its compiler must be asked about it.

import type { Unit } from "../../scan/facts.ts";
import { mayHoldStatement, mayNameMain } from "../../scan/macros.ts";
import type { ToolInfo } from "../../tools/toolchain.ts";
import type { SourceInputs } from "../dependencies/includes.ts";
import type { FileFacts, Scanner } from "../scanner.ts";
import type { Compiler } from "../steps/compiler.ts";

export interface Question {
  readonly compiler: Compiler;
  /** What it reads, as far as its text tells. */
  readonly read: SourceInputs;
}

/** The files that a question is known to be about, with each copy traced to its original. */
export function listOriginals({ read }: Question): string[] {
  const originals = new Map(read.steps.map(({ output, source }) => [output, source]));
  return read.inputs.map((path) => originals.get(path) ?? path);
}

/** A `-D` option, also inside another such as XL's `-WF,-DNAME=BODY`. */
const KEY = /(?:^|,)(?:-D\s*)?((\w+)(?:\([^)]*\))?)=(.*)/s;

/** Whether a pre-processor reads the source, and has any directive or macro to act on. */
export function isPreprocessed({ compileOption, mode, info }: Compiler, facts: FileFacts): boolean {
  if (!compileOption) return false;
  if (facts.macros) return true;
  if (typeof mode === "object" && mode.cpp === false) return false;
  return facts.unparsedStatements || info.macros.size + info.forcedIncludes.length > 0;
}

/**
 * Whether pre-processing could change the units of a Fortran source, or which files it needs.
 * `modules` are the tree's.
 */
export function mayChangeFortranFacts(
  scanner: Scanner,
  question: Question,
  modules: ReadonlySet<string>,
): boolean {
  const { compiler: { info }, read } = question;
  const all = read.texts.map(({ facts }) => facts);
  const [own, ...included] = all;
  if (read.computedInclude || own.conditionalUnits) return true;
  if (all.some((facts) => facts.unparsedStatements || facts.macros?.hidesStatements)) return true;
  if (own.macros && included.some(({ units }) => units.length > 0)) return true;

  const keys = new Set(keysOf(info).map((name) => name.toLowerCase()));
  const isMacro = (name: string) =>
    keys.has(name) || all.some(({ macros }) => macros?.defined.includes(name));
  const isDoubtful = ({ kind, name, parent = "" }: Unit) =>
    kind === "program" && !name || [name, ...parent.split("@")].some(isMacro);
  if (own.units.some(isDoubtful)) return true;
  if (
    read.uses.some(({ name, guards }) => guards.length > 0 && modules.has(name) || isMacro(name))
  ) return true;
  return mentionsAny(scanner, read, keysWhose(mayHoldStatement, info));
}

/** Whether a macro or a header could give a C source its `main`, take that away, or name a file. */
export function mayChangeCFacts({ compiler: { info }, read }: Question): boolean {
  const all = read.texts.map(({ facts }) => facts);
  const [own, ...included] = all;
  return read.computedInclude ||
    own.needs.some(({ guards }) => guards) ||
    included.some(({ units }) => units.length > 0) ||
    all.some(({ macros }) => macros?.namesMain) ||
    info.macros.has("main") ||
    keysWhose(mayNameMain, info).length > 0;
}

/** Whether pre-processing could change a source's symbols. Any conditional or macro could. */
export function mayChangeSymbols(
  scanner: Scanner,
  { compiler: { info }, read }: Question,
): boolean {
  const [{ facts }] = read.texts;
  return facts.macros !== undefined || facts.unparsedStatements || info.forcedIncludes.length > 0 ||
    mentionsAny(scanner, read, keysOf(info));
}

/** The macros that the command defines, without their parameters. */
function keysOf({ macros }: ToolInfo): string[] {
  return [...macros].map((name) => name.split("(")[0]);
}

/** The macros that the command defines, and whose bodies pass a test. */
function keysWhose(
  test: (body: string) => boolean,
  { words, addedWords, macros }: ToolInfo,
): string[] {
  return [...words, ...addedWords].flatMap((word) => {
    const [, head, name, body] = KEY.exec(word) ?? [];
    return macros.has(head) && test(body) ? name : [];
  });
}

function mentionsAny(scanner: Scanner, { texts }: SourceInputs, names: readonly string[]): boolean {
  if (names.length === 0) return false;
  const pattern = `\\b(?:${names.map(RegExp.escape).join("|")})\\b`;
  return texts.some(({ shown }) => scanner.ask("matches", [shown], pattern));
}
