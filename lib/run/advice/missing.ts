// Advice on a module or an included file that a compiler did not find.

import { basename, extension, isInside, shorten, stem } from "../../base/path.ts";
import type { Origin, Problem } from "../../base/problem.ts";
import { suggest } from "../../base/spelling.ts";
import { type Advisee, declarationIn, offers, settingName } from "../../config/advice.ts";
import type { Plan, Step, Unresolved } from "../../plan/plan.ts";
import { libraryProviding } from "../../tools/library_names.ts";
import { findInFiles, inOriginal, linesOf } from "./places.ts";

/** The modules and includes that were not found, and that the tool complains of. */
export function missingFiles(plan: Plan, step: Step, printed: string): Problem[] {
  const complaints = printed.split("\n").filter((line) =>
    /error|cannot|can't|not found|no such/i.test(line)
  ).join("\n");
  const named = ({ name }: Unresolved) =>
    new RegExp(`(?<![\\w])${RegExp.escape(name)}(?![\\w])`, "i").test(complaints);
  const distinct = new Map(
    step.unresolved.filter(named).reverse().map((each) => [each.name, each]),
  );
  return [...distinct.values()].map((missing) => {
    const { kind, name, origin, searched } = missing;
    const folders = new Set(searched.map((folder) => shorten(plan.folders.root, folder)));
    return {
      message: kind === "module" ? `no source defines the module ${name}` : `cannot find ${name}`,
      origin: inOriginal(step, origin),
      notes: [`Looked in the sources, and in: ${[...folders].join(", ")}`, ...cure(plan, missing)],
    };
  });
}

function cure(plan: Plan, missing: Unresolved): string[] {
  const { advisee } = plan.background;
  const { kind, name, claimed } = missing;
  const inTree = claimed
    ? undefined
    : kind === "module"
    ? moduleInTree(plan, name)
    : headerInTree(plan, name);
  if (inTree) return inTree;
  const library = libraryProviding(name);
  const flags = `its folder to ${settingName(advisee, "fflags")} with -I`;
  if (library && !plan.background.libraries.includes(library) && offers(advisee, "libraries")) {
    return [
      `It belongs to a library. Add to the configuration: ${
        declarationIn(advisee, "libraries", [library])
      }`,
      `or add ${flags}.`,
    ];
  }
  if (claimed) return [`It is declared to come from outside: add ${flags}.`];
  const known = [...plan.targets.values()].flatMap((target) =>
    kind === "module" ? target.modules ?? [] : target.kind === "include" ? [target.name] : []
  );
  return [
    ...likelySlip(name, known),
    "Add its source to the build, or its folder to the flags with -I.",
  ];
}

/** Among short names, and among many, something is always near. So only a close match counts. */
function likelySlip(name: string, known: readonly string[]): string[] {
  const { length } = stem(name);
  return length < 4 ? [] : suggest(name, known, length < 8 ? 1 : 2);
}

function moduleInTree({ background, folders }: Plan, name: string): string[] | undefined {
  const { advisee, untyped, sources, cwd } = background;
  const opening = new RegExp(`^module\\s+${RegExp.escape(name)}\\s*(!|;|$)`, "i");
  const shown = ({ file, line }: Origin) => `${shorten(cwd, file)}:${line}`;
  const unknown = findInFiles(untyped, opening);
  if (unknown) {
    const type = linesOf(unknown.file).some((line) => /^[cC*] /.test(line) && !line.includes("="))
      ? "FPP::SOURCE"
      : "FPP::FPP9X::SOURCE";
    const suffix = extension(unknown.file);
    return [
      `${shown(unknown)} defines it, but a file of that type is not compiled.`,
      ...suffix === ""
        ? ["Give the file an extension such as .f90."]
        : /^(in|fypp|m4)$/.test(suffix)
        ? ruleFor(advisee, unknown.file, "f90")
        : [`Add to the configuration: ${declarationIn(advisee, "infileExt", type, suffix)}`],
    ];
  }
  const switchedOff = findInFiles(sources.filter((path) => !isInside(folders.inc, path)), opening);
  return switchedOff &&
    [`${shown(switchedOff)} has it, but ${leftOutByKeys(advisee, switchedOff.file)}`];
}

/** The end of a sentence on a unit that is written in `path`, but that the plan lacks. */
export function leftOutByKeys(advisee: Advisee, path: string): string {
  const condition = linesOf(path).find((line) => /^#\s*if/.test(line));
  const keys = settingName(advisee, /^c/i.test(extension(path)) ? "cppkeys" : "fppkeys");
  return condition
    ? `pre-processing takes it out. Compare ${keys} with the file's conditions, such as: ${condition}`
    : "the build does not take it from there. Check the file's source form, and the warnings above.";
}

function headerInTree(
  { background: { advisee, untyped, sources, cwd } }: Plan,
  name: string,
): string[] | undefined {
  const shown = (path: string) => shorten(cwd, path);
  const file = basename(name);
  const exact = [...untyped, ...sources].find((path) => basename(path) === file);
  if (exact) {
    const isNewType = untyped.includes(exact) && extension(file) !== "" && file === name;
    return isNewType
      ? [
        `${shown(exact)} has that name, but a file of that type is not taken for a header.`,
        `Add to the configuration: ${
          declarationIn(advisee, "infileExt", "CPP::INCLUDE", extension(file))
        }`,
      ]
      : [`${shown(exact)} has that name: add its folder to the flags with -I.`];
  }
  const template = untyped.find((path) => stem(path) === file);
  return template === undefined
    ? undefined
    : [`${shown(template)} may be its template.`, ...ruleFor(advisee, template, "")];
}

function ruleFor(advisee: Advisee, template: string, usual: string): string[] {
  if (!offers(advisee, "generate")) return [];
  const [inner, outer] = [extension(stem(template)), extension(template)];
  const rule = inner ? `${inner}.${outer}:${inner}` : `${outer}:${usual}`;
  const names = new Set(linesOf(template).join(" ").match(/@\w+@/g));
  const command = outer === "fypp" || outer === "m4"
    ? outer
    : names.size > 0
    ? `sed ${[...names].slice(0, 6).map((name) => `-e s/${name}/VALUE/g`).join(" ")}`
    : "COMMAND";
  return [
    `To generate from it, add to the configuration: ${
      declarationIn(advisee, "generate", command, rule)
    }`,
  ];
}
