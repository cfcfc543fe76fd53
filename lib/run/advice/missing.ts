// Advice on a module or an included file that a compiler did not find.

import { basename, extension, isInside, shorten, stem } from "../../base/path.ts";
import type { Origin, Problem } from "../../base/problem.ts";
import { suggest } from "../../base/spelling.ts";
import { advise, type Dialect, settingName } from "../../config/advice.ts";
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
  const { dialect } = plan.background;
  const { kind, name, claimed } = missing;
  const inTree = claimed
    ? undefined
    : kind === "module"
    ? moduleInTree(plan, name)
    : headerInTree(plan, missing);
  if (inTree) return inTree;
  const library = libraryProviding(name);
  const flags = `its folder to ${settingName(dialect, "fflags")} with -I`;
  if (library && !plan.background.libraries.includes(library)) {
    const opening = "It belongs to a library. Add to the configuration";
    const [byName] = advise(dialect, { key: "libraries", value: [library] }, opening);
    if (byName) return [byName, `or add ${flags}.`];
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
  const { dialect, untyped, sources, cwd } = background;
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
        ? ruleFor(dialect, unknown.file, "f90")
        : advise(dialect, { key: "infileExt", scope: suffix, value: type }),
    ];
  }
  const switchedOff = findInFiles(sources.filter((path) => !isInside(folders.inc, path)), opening);
  return switchedOff &&
    [`${shown(switchedOff)} has it, but ${leftOutByKeys(dialect, switchedOff.file)}`];
}

/** The end of a sentence on a unit that is written in `path`, but that the plan lacks. */
export function leftOutByKeys(dialect: Dialect, path: string): string {
  const condition = linesOf(path).find((line) => /^#\s*if/.test(line));
  const keys = settingName(dialect, /^c/i.test(extension(path)) ? "cppkeys" : "fppkeys");
  return condition
    ? `pre-processing takes it out. Compare ${keys} with the file's conditions, such as: ${condition}`
    : "the build does not take it from there. Check the file's source form, and the warnings above.";
}

function headerInTree(
  { background: { dialect, hasIncludePath, untyped, sources, headers, cwd } }: Plan,
  { name, namesakes }: Unresolved,
): string[] | undefined {
  const shown = (path: string) => shorten(cwd, path);
  const file = basename(name);
  const inTree = [...headers, ...untyped, ...sources];
  const candidates = namesakes ?? inTree.filter((path) => path.endsWith(`/${name}`));
  if (hasIncludePath && candidates.length > 0) {
    const setting = settingName(dialect, "include");
    return [
      `The tree has ${
        candidates.map(shown).join(" and ")
      }: add the folder that is meant to ${setting}.`,
    ];
  }
  const exact = [...untyped, ...sources].find((path) => basename(path) === file);
  if (exact) {
    const isNewType = !hasIncludePath && untyped.includes(exact) && extension(file) !== "" &&
      file === name;
    return isNewType
      ? [
        `${shown(exact)} has that name, but a file of that type is not taken for a header.`,
        ...advise(dialect, { key: "infileExt", scope: extension(file), value: "CPP::INCLUDE" }),
      ]
      : [`${shown(exact)} has that name: add its folder to the flags with -I.`];
  }
  const template = untyped.find((path) => stem(path) === file);
  return template === undefined
    ? undefined
    : [`${shown(template)} may be its template.`, ...ruleFor(dialect, template, "")];
}

function ruleFor(dialect: Dialect, template: string, usual: string): string[] {
  const [inner, outer] = [extension(stem(template)), extension(template)];
  const rule = inner ? `${inner}.${outer}:${inner}` : `${outer}:${usual}`;
  const names = new Set(linesOf(template).join(" ").match(/@\w+@/g));
  const command = outer === "fypp" || outer === "m4"
    ? outer
    : names.size > 0
    ? `sed ${[...names].slice(0, 6).map((name) => `-e s/${name}/VALUE/g`).join(" ")}`
    : "COMMAND";
  const remedy = { key: "generate", scope: rule, value: command } as const;
  return advise(dialect, remedy, "To generate from it, add to the configuration");
}
