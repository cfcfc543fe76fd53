// Advice on the symbols that a linker did not find.

import { extension } from "../../base/path.ts";
import type { Origin, Problem } from "../../base/problem.ts";
import { advise, settingName } from "../../config/advice.ts";
import type { Plan, Step, Target } from "../../plan/plan.ts";
import { libraryProviding } from "../../tools/library_names.ts";
import { leftOutByKeys } from "./missing.ts";
import { findInFiles, linesOf } from "./places.ts";

const UNDEFINED_SYMBOL =
  /undefined (?:reference to [`'‘]|symbol: )([\w$.]+)|^\s*"_([\w$]+)", referenced from/gm;
/** How gfortran, flang and Intel's compilers name what belongs to a module. */
const OF_MODULE = /^__(\w+)_MOD_|^_QM([a-z\d_]+)[A-Z]|^(\w+)_mp_/;

export function undefinedSymbols(plan: Plan, step: Step, printed: string): Problem[] {
  const { dialect, leftOut, sources } = plan.background;
  const symbols = new Set(
    [...printed.matchAll(UNDEFINED_SYMBOL)].map((match) => match[1] ?? match[2]),
  );
  const unlinked = [...plan.targets.values()].filter(({ output }) => !step.inputs.includes(output));
  const program = plan.targets.values().find(({ output }) => output === step.output);
  const problems = new Map<string, Problem>();

  function explain(symbol: string): [key: string, Problem] | undefined {
    const module = OF_MODULE.exec(symbol)?.slice(1).find(Boolean);
    const name = module ?? symbol.replace(/_+$/, "").toLowerCase();
    const definesIt = ({ defines = [] }: { defines?: readonly string[] }) =>
      defines.includes(symbol) || defines.includes(name);
    const renamed = module ? undefined : namedByMacro(plan, symbol);
    if (renamed) return [renamed.origin.file, renamed];
    const target = unlinked.find(definesIt);
    if (target?.source) return [target.source, notLinked(plan, symbol, target, program)];
    const file = leftOut.find(definesIt)?.path;
    if (file) {
      const message = `this file defines ${symbol}, but ${
        settingName(dialect, "inheritSrc")
      } leaves it out`;
      return [file, {
        message,
        origin: { file },
        notes: ["Inherit it, replace it, or remove what refers to it."],
      }];
    }
    const library = libraryProviding(symbol);
    if (library && !plan.background.libraries.includes(library)) {
      const flags = library === "openmp"
        ? "the OpenMP flag"
        : /^(blas|lapack)$/.test(library)
        ? `-l${library}`
        : "its flags";
      const byHand = `${flags} to ${settingName(dialect, "ldflags")}`;
      const [byName] = advise(dialect, { key: "libraries", value: [library] });
      return [library, {
        message: `${symbol} belongs to the library ${library}, which is not linked`,
        notes: byName ? [byName, `or add ${byHand}.`] : [`Add ${byHand}.`],
      }];
    }
    if (module || plan.targets.values().some(definesIt)) return undefined;
    const origin = findInFiles(
      sources,
      new RegExp(
        `^(?!end\\b|[c*] )[^!'"]*\\b(subroutine|function|entry)\\s+${RegExp.escape(name)}\\b`,
        "i",
      ),
      isOutsideInterfaces,
    );
    return origin &&
      [origin.file, {
        message: `${name} is written here, but ${leftOutByKeys(dialect, origin.file)}`,
        origin,
      }];
  }

  for (const symbol of [...symbols].slice(0, MOST_SYMBOLS)) {
    const found = explain(symbol);
    if (found) problems.getOrInsert(...found);
  }
  return [...problems.values()];
}

/** C that is called from Fortran often lets a macro choose between spellings, such as f and f_. */
function namedByMacro(
  { background: { dialect, sources } }: Plan,
  symbol: string,
): Problem & { origin: Origin } | undefined {
  const inC = sources.filter((path) => /^c/i.test(extension(path)));
  const definition = new RegExp(`^#\\s*define\\s+\\w+\\s+${RegExp.escape(symbol)}$`);
  const origin = findInFiles(inC, definition, (before) => openCondition(before) !== undefined);
  if (!origin) return undefined;
  const condition = openCondition(linesOf(origin.file).slice(0, origin.line));
  return {
    message: `a function gets the name ${symbol} here, but only in one branch of: ${condition}`,
    origin,
    notes: [`Set the macro that chooses it in ${settingName(dialect, "cppkeys")}.`],
  };
}

/** The innermost `#if` that these lines leave open. */
function openCondition(lines: readonly string[]): string | undefined {
  const open: string[] = [];
  for (const line of lines) {
    if (/^#\s*if/.test(line)) open.push(line);
    else if (/^#\s*endif/.test(line)) open.pop();
  }
  return open.at(-1);
}

/** Each may cost a search through all sources. */
const MOST_SYMBOLS = 20;

/** Whether a header that follows these lines is a definition that a conditional may have removed. */
function isOutsideInterfaces(before: readonly string[]): boolean {
  const count = (pattern: RegExp) => before.filter((line) => pattern.test(line)).length;
  return count(/^(abstract\s+)?interface\b/i) === count(/^end\s*interface\b/i) &&
    openCondition(before) !== undefined;
}

function notLinked(
  { background }: Plan,
  symbol: string,
  object: Target,
  program?: Target,
): Problem {
  const { dialect, followsCalls } = background;
  // A declaration for one program replaces the one for all, so extend whichever is in force.
  const scope = program?.ownExeDep ? program.name : "";
  const why = followsCalls ? "" : ": calls are not followed";
  return {
    message: `this file defines ${symbol}, but is not linked into ${program?.name ?? "it"}${why}`,
    origin: { file: object.source! },
    notes: [
      ...advise(dialect, { key: "exeDep", scope, value: [object.name] }),
      `or to the file that calls it: ! DEPENDS ON: ${object.name}`,
      ...followsCalls
        ? []
        : advise(dialect, { key: "followCalls", value: true }, "or, to link all that is called"),
    ],
  };
}
