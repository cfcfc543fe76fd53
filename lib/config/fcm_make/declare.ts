// Checks the declarations of a make one by one, and keeps those that are in force.

import type { Origin } from "../../base/problem.ts";
import { suggest } from "../../base/spelling.ts";
import { LIMITS } from "../limits.ts";
import { type ConfigReader, quoted, refuse } from "../reader.ts";
import {
  asPattern,
  checkName,
  checkRenamings,
  checkSelection,
  checkVersion,
  CLASSES,
  FORMS,
  GENERAL,
} from "./labels.ts";
import { nameSpace, type StepSetting } from "./model.ts";
import { PROPERTIES, type StepClass } from "./properties.ts";
import { refuseExtras } from "./read.ts";
import { type MakeLine, toWords } from "./syntax.ts";

/** The lists to which `use` adds. Its other selections replace those that stand before it. */
const EXTENDED_BY_USE = ["ns-excl", "ns-incl", "target-rename"];

/** A setting, and the `{type:...}` of a location. */
export interface Declared extends StepSetting {
  readonly type?: string;
}

/** The settings of a step or a class, each under its name and name-space. */
type Settings = Map<string, Declared>;

export class Declarations {
  /** The class of each step that may be named. */
  readonly classes = new Map<string, StepClass>(CLASSES.map((name) => [name, name]));
  /** The last `steps`, `dest` and `name`. */
  readonly general = new Map<string, MakeLine>();
  readonly #ofSteps = new Map<string, Settings>();
  readonly #ofClasses = new Map<StepClass, Settings>();
  readonly #isFinished: boolean;

  /** A make that is finished has had its warnings. */
  constructor(private readonly reader: ConfigReader, { isFinished = false } = {}) {
    this.#isFinished = isFinished;
  }

  /** The settings in force for a step: its own, and its class's defaults where it has none. */
  of(step: string): Declared[] {
    const defaults = this.#ofClasses.get(this.classes.get(step)!) ?? [];
    return [...new Map([...defaults, ...this.#ofSteps.get(step) ?? []]).values()];
  }

  /** The defaults that the site and the make declare for a class. */
  defaultsOf(kind: StepClass): Declared[] {
    return [...this.#ofClasses.get(kind)?.values() ?? []];
  }

  /** One setting of a step. */
  find(step: string, name: string, scope = ""): Declared | undefined {
    return this.#ofSteps.get(step)?.get(keyOf(name, scope));
  }

  /** The words of `steps`, and where they stand. */
  get steps(): { names: string[]; origin?: Origin } {
    const line = this.general.get("steps");
    return { names: [...new Set(toWords(line?.value ?? ""))], origin: line?.origin };
  }

  /** Takes over what a used make hands down. Its class defaults are not among that. */
  inherit(used: Declarations): void {
    for (const [step, kind] of used.classes) this.classes.set(step, kind);
    const steps = used.general.get("steps");
    if (steps && this.steps.names.length === 0) this.general.set("steps", steps);
    for (const [step, theirs] of used.#ofSteps) {
      const settings = this.#ofSteps.getOrInsert(step, new Map());
      for (const [key, setting] of theirs) {
        if (!isHandedDown(setting, used.classOf(step))) continue;
        settings.set(key, this.#settle(settings.get(key), { ...setting, inherited: true }));
      }
    }
  }

  /** What is in force when `use` brings a setting that may have been declared before it. */
  #settle(before: Declared | undefined, brought: Declared): Declared {
    if (!before) return brought;
    if (EXTENDED_BY_USE.includes(before.name)) {
      const value = `${before.value} ${brought.value}`;
      return { ...before, value, words: [...before.words, ...brought.words] };
    }
    if (before.inherited) return brought;
    if (!before.name.startsWith("target")) return before;
    if (before.value !== brought.value) {
      const message = `this ${before.label} is replaced by that of the make that is used below`;
      this.#warn(before.origin, message, "Put it after use.");
    }
    return brought;
  }

  /** Takes any declaration but `use`. */
  declare(line: MakeLine): void {
    const { label, modifiers, nameSpaces, value } = line;
    if (nameSpaces.some(({ length }) => length > LIMITS.name)) {
      refuse(`a name-space is longer than ${LIMITS.name} characters, which is the limit`);
    }
    const count = Math.max(1, nameSpaces.length) * Math.max(1, modifiers.size);
    this.reader.spend("declarations", count - 1, line.origin);
    this.reader.spend("expansion", (count - 1) * value.length, line.origin);
    if (label === "step.class") return this.#declareClass(line);
    if (!GENERAL.includes(label)) return this.#declareOfStep(line);
    refuseExtras(line, []);
    if (label === "require-version") checkVersion(toWords(value));
    if (label === "name") checkName(value);
    if (label === "steps") toWords(value).forEach((step) => this.classOf(step));
    this.general.set(label, line);
  }

  /** Takes a default of a property from a site's `make.cfg`. */
  declareDefault(line: MakeLine): void {
    if (!line.label.endsWith(".prop")) {
      refuse(`${quoted(line.label)} is not a property`, "This file holds only CLASS.prop{...}.");
    }
    this.declare({ ...line, modifiers: new Map(line.modifiers).set("class", "1") });
  }

  #declareClass(line: MakeLine): void {
    refuseExtras(line, [], true);
    const kind = CLASSES.find((known) => known === line.value) ??
      refuse(`${quoted(line.value)} is not a class of step`, `Choose from ${CLASSES.join(", ")}.`);
    if (line.nameSpaces.length === 0) {
      refuse("step.class names no step", `Write step.class[NAME] = ${kind}.`);
    }
    for (const step of line.nameSpaces) {
      // A step's name is that of a folder, which `--new` deletes.
      if (!/^\w[\w.-]*$/.test(step)) {
        refuse(`${quoted(step)} cannot name a step`, "Use letters, digits, '_', '-' and '.'.");
      }
      if (this.classes.getOrInsert(step, kind) === kind) continue;
      refuse(`the step ${step} has the class ${this.classes.get(step)} already`, "Rename it.");
    }
  }

  classOf(step: string): StepClass {
    return this.classes.get(step) ?? refuse(
      `unknown step ${quoted(step)}`,
      ...suggest(step, this.classes.keys()),
      `Give a new step its class before this line, as in: step.class[${step}] = build`,
    );
  }

  #declareOfStep(line: MakeLine): void {
    const { label, modifiers, nameSpaces, value, origin } = line;
    const dot = label.lastIndexOf(".");
    const unknown = (...notes: string[]) => refuse(`unknown label ${quoted(label)}`, ...notes);
    if (dot < 0) {
      const known = [...GENERAL, "include", "include-path"];
      unknown(...suggest(label, known), `Write one of ${known.join(", ")}, or STEP.LABEL.`);
    }
    const [step, name] = [label.slice(0, dot), label.slice(dot + 1)];
    const kind = this.classOf(step);
    if (name === "prop") return this.#declareProperties(line, step, kind);
    const labels = [...Object.keys(FORMS[kind]), "prop"];
    if (!labels.includes(name)) {
      unknown(...suggest(name, labels), `A step of the class ${kind} takes ${labels.join(", ")}.`);
    }
    const { variants = [], nameSpaces: scoped, typed } = FORMS[kind][name];
    refuseExtras(line, [...variants, ...typed ? ["type"] : []], scoped !== undefined);
    if (scoped === "required" && nameSpaces.length === 0) {
      refuse(`${label} names no project`, `Write ${label}[PROJECT].`);
    }
    const words = toWords(value);
    const scopes = scoped === "projects" ? this.#projectsFor(line, step) : nameSpaces;
    if (scoped === "projects" && scopes.length === 0) return;
    const [implied = ""] = variants;
    const chosen = variants.filter((variant) => modifiers.has(variant));
    for (const variant of chosen.length > 0 ? chosen : [implied]) {
      const ending = variant === implied ? "" : `{${variant}}`;
      if (name === "target" && kind !== "mirror") checkSelection(line, variant, words);
      const setting = { name: name + ending, label: label + ending, value, words, origin };
      this.#set(this.#ofSteps.getOrInsert(step, new Map()), scopes, {
        ...setting,
        type: modifiers.get("type"),
      });
    }
    if (name === "target-rename") checkRenamings(words);
  }

  #projectsFor({ label, nameSpaces, origin }: MakeLine, step: string): readonly string[] {
    const projects = nameSpaces.length > 0 ? nameSpaces : this.find(step, "ns")?.words ?? [];
    if (projects.length === 0) {
      this.#warn(origin, `${label} is for no project`, `Put it after ${step}.ns.`);
    }
    return projects;
  }

  #warn(origin: Origin, message: string, remedy: string): void {
    if (!this.#isFinished) this.reader.warn(origin, message, remedy);
  }

  #declareProperties(line: MakeLine, step: string, kind: StepClass): void {
    const { label, modifiers, nameSpaces, value, origin } = line;
    const isDefault = modifiers.has("class");
    const names = [...modifiers.keys()].filter((name) => name !== "class");
    if (names.length === 0) refuse(`${label} names no property`, `Write ${label}{NAME}.`);
    if (isDefault && step !== kind) {
      refuse(`${step} is a step, not a class`, `Write ${kind}.prop{class, ${names[0]}}.`);
    }
    const settings = isDefault
      ? this.#ofClasses.getOrInsert(kind, new Map())
      : this.#ofSteps.getOrInsert(step, new Map());
    for (const name of names) {
      const { global } = PROPERTIES[kind].get(name) ?? refuse(
        `a step of the class ${kind} has no property ${quoted(name)}`,
        ...suggest(name, PROPERTIES[kind].keys()),
        "The manual's page on fcm make lists the properties.",
      );
      if ((global || isDefault) && nameSpaces.some(nameSpace)) {
        const what = isDefault ? "a class's default" : `the property ${name}`;
        refuse(`${what} takes no name-space`, `Remove [${nameSpaces.join(" ")}].`);
      }
      const words = /^file-(pat|she)\./.test(name) ? asPattern(value) : toWords(value);
      const setting = { name, label: `${label}{${name}}`, value, words, origin, isDefault };
      this.#set(settings, nameSpaces, setting);
    }
  }

  #set(settings: Settings, nameSpaces: readonly string[], setting: Omit<Declared, "scope">): void {
    for (const scope of nameSpaces.length > 0 ? nameSpaces.map(nameSpace) : [""]) {
      if (scope.split("/").includes("..")) {
        refuse(`the name-space ${quoted(scope)} leads upwards`, "Write it without '..'.");
      }
      settings.set(keyOf(setting.name, scope), { ...setting, scope });
    }
  }
}

/** A make as it is declared: the one to run, or a finished one that it uses. */
export interface DeclaredMake {
  readonly file: string;
  readonly dest: string;
  /** Where it was made. That differs from `dest` once it has been copied or moved. */
  readonly madeIn: string;
  readonly name: string;
  readonly isByFcm: boolean;
  readonly declarations: Declarations;
  /** The makes that it names in `use`. */
  readonly parents: readonly DeclaredMake[];
  /** All the makes that it draws on, each once, from the lowest priority to the highest. */
  readonly used: readonly DeclaredMake[];
}

export function runs({ declarations }: DeclaredMake, step: string): boolean {
  return declarations.steps.names.includes(step);
}

/** Each make says for itself where it reads its own sources, and where it sends them. */
function isHandedDown({ name }: Declared, kind: StepClass): boolean {
  return name !== "source" && name !== "location{diff}" &&
    !(kind === "mirror" && name === "target");
}

function keyOf(name: string, scope: string): string {
  return `${name}\0${scope}`;
}
