// Asks a compiler about one source again, without a planner, to see whether the stored plan holds.
//
// That serves only where the compiler read every file in its own place, so that the command needs no
// temporary folder. An edit of any other source that it was asked about plans afresh.

import { toByteString } from "../../base/bytes.ts";
import { attempt } from "../../base/disk.ts";
import { gistOf } from "../../base/memory/evidence.ts";
import type { Files } from "../../base/files.ts";
import { resolve } from "../../base/path.ts";
import { looseWords, quote } from "../../base/shell.ts";
import { ExpansionScanner } from "../../scan/c/expansions.ts";
import type { Facts, Layout } from "../../scan/facts.ts";
import { scanFortranSymbols } from "../../scan/fortran/symbols.ts";
import { joinPassages, splitExpansion } from "../../scan/line_markers.ts";
import type { Symbols } from "../../scan/symbols.ts";
import type { Environment } from "../../tools/environment.ts";
import { asFileName, declareInterface, scanText } from "../questions.ts";

/** All that it takes, as plain data. It does not name the source, so that many sources share it. */
export interface Repeat {
  /** Shell text, to be followed by `-E` and the source. */
  readonly command: string;
  readonly cwd: string;
  readonly language: "c" | "c++" | Layout;
  /** The files behind Fortran's own includes, by the names that ask for them. */
  readonly included: readonly (readonly [name: string, path: string])[];
  readonly interfaceSuffix: string;
}

const OPENING = "compiler ";

export function repeatAsQuestion(repeat: Repeat): string {
  return OPENING + JSON.stringify(repeat);
}

export function isForCompiler(question: string): boolean {
  return question.startsWith(OPENING);
}

/** What decides the compiler's answer, as long as only the source changes. `paths` are those it read. */
export function gistOfExpansion(paths: readonly string[], facts: Facts, symbols: Symbols): string {
  return gistOf([paths, facts, symbols]);
}

/** The gist of the answer as it is now; undefined if the compiler fails. */
export function askCompilerAgain(
  question: string,
  source: string,
  { files, shell, env }: { files: Files; shell: string; env: Environment },
): string | undefined {
  const repeat: Repeat = JSON.parse(question.slice(OPENING.length));
  const { command, cwd, language } = repeat;
  // From now on, the build notices if the source changes.
  files.digest(source);
  const [program, ...args] = [...looseWords(shell), "-c", `${command} -E ${quote(source)}`];
  const options = { args, cwd, env, clearEnv: true, stdin: "null", stderr: "null" } as const;
  const ended = attempt(() => new Deno.Command(program, options).outputSync());
  if (!ended?.success) return undefined;
  const output = toByteString(ended.stdout);
  const { passages, files: names } = splitExpansion(output);
  const paths = names.map((name) => resolve(cwd, asFileName(name)));
  if (typeof language === "string") {
    const { facts, symbols } = new ExpansionScanner(language === "c++").scan(passages);
    return gistOfExpansion(paths, facts, symbols);
  }
  const text = joinPassages(passages);
  const layout = layoutOfOutput(language, output);
  const symbols = scanIncludingFiles(text, layout, repeat, files);
  return gistOfExpansion(paths, scanText(text, layout), symbols);
}

/** What is left of a comment or a backslash is plain text now, and flang writes in free form. */
export function layoutOfOutput(layout: Layout, output: string): Layout {
  return { ...layout, form: /^#line "/m.test(output) ? "free" : layout.form, cpp: false };
}

/** Fortran's own includes outlast pre-processing, and its symbols are read together with them. */
export function scanIncludingFiles(
  text: string,
  layout: Layout,
  { included, interfaceSuffix }: Pick<Repeat, "included" | "interfaceSuffix">,
  files: Files,
): Symbols {
  return scanFortranSymbols(text, layout, (written) => {
    const wanted = asFileName(written);
    const [, path] = included.find(([name]) => name === wanted) ?? [];
    return path ? toByteString(files.read(path)) : declareInterface(wanted, interfaceSuffix);
  });
}
