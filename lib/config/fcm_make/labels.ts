// The labels of a make's declarations, what may follow each, and the checks of their values.

import { suggest } from "../../base/spelling.ts";
import { quoted, refuse } from "../reader.ts";
import { nameSpace } from "./model.ts";
import { SELECTORS, type StepClass } from "./properties.ts";
import type { MakeLine } from "./syntax.ts";

/** What may follow a label. */
interface Form {
  /** Each of these makes a setting of its own, such as "target{task}". The first is implied. */
  readonly variants?: readonly string[];
  /** With "projects", a line that names none is for all that are listed so far. */
  readonly nameSpaces?: "optional" | "required" | "projects";
  /** Whether it takes `{type:...}`. */
  readonly typed?: boolean;
}

const PER_PROJECT: Form = { nameSpaces: "projects" };
const OF_BUILDERS: Record<string, Form> = {
  "source": { nameSpaces: "optional" },
  "ns-excl": {},
  "ns-incl": {},
  "target": { variants: ["key", "task", "category"], nameSpaces: "optional" },
  "target-rename": {},
};

/** The declarations of each class of step, besides `prop`. */
export const FORMS: Record<StepClass, Record<string, Form>> = {
  extract: {
    "ns": {},
    "location": { nameSpaces: "required", variants: ["base", "primary", "diff"], typed: true },
    "path-excl": PER_PROJECT,
    "path-incl": PER_PROJECT,
    "path-root": PER_PROJECT,
  },
  mirror: { target: {} },
  preprocess: OF_BUILDERS,
  build: OF_BUILDERS,
};
export const CLASSES = Object.keys(FORMS) as StepClass[];

/** The declarations of the make as a whole. */
export const GENERAL = [
  "steps",
  "step.class",
  "use",
  "dest",
  "name",
  "description",
  "require-version",
];

/** A target's name, and a new one that stays in the target's folder. */
const RENAMING = /^[^:]+:(?!(.*\/)?\.\.(\/|$)).*[^./]/;

/** The release of FCM whose behaviour `bld make` has. */
const FCM_VERSION = "2021.05.0";

export function checkSelection({ label, nameSpaces }: MakeLine, by: string, words: string[]): void {
  if (by !== "task" && by !== "category") {
    if (!nameSpaces.some(nameSpace)) return;
    refuse(`${label} takes a name-space only with {task} or {category}`, "Remove the name-space.");
  }
  const known: readonly string[] = SELECTORS[by];
  const odd = words.find((word) => !known.includes(word));
  if (odd === undefined) return;
  refuse(
    `unknown ${by} ${quoted(odd)}`,
    ...suggest(odd, known),
    `Choose from ${known.join(", ")}.`,
  );
}

export function checkRenamings(words: readonly string[]): void {
  const unpaired = words.find((word) => !RENAMING.test(word));
  if (unpaired === undefined) return;
  refuse(
    `${quoted(unpaired)} is not a pair of names`,
    "Write OLD:NEW, with no '..' in the new one.",
  );
}

const PERL_ESCAPES: Readonly<Record<string, string>> = { "\\A": "^", "\\z": "$", "\\#": "#" };

/** A Perl pattern as one word that JavaScript reads alike. The flag `x` only allows blanks. */
export function asPattern(value: string): string[] {
  const [, flags = "", body = value] = /^\(\?(\w*)(?:-\w*)?:(.*)\)$/s.exec(value) ?? [];
  const tight = flags.includes("x") ? body.replace(/(\\.|\[[^\]]*\])|\s/g, "$1") : body;
  const source = tight.replace(/\\./g, (escape) => PERL_ESCAPES[escape] ?? escape);
  try {
    return value ? [new RegExp(flags.includes("i") ? `(?i:${source})` : source).source] : [];
  } catch {
    refuse(`${quoted(value)} is not a regular expression that bld can read`, "Simplify it.");
  }
}

export function checkName(name: string): void {
  if (/[/\0]/.test(name)) refuse(`${quoted(name)} cannot name a make`, "Write it without '/'.");
}

export function checkVersion([least = "", most = FCM_VERSION]: readonly string[]): void {
  const isAtMost = (a: string, b: string) => a.localeCompare(b, "en", { numeric: true }) <= 0;
  if (isAtMost(least, FCM_VERSION) && isAtMost(FCM_VERSION, most)) return;
  refuse(
    `this needs another release of FCM than ${FCM_VERSION}, which bld stands in for`,
    "Widen require-version, or run FCM itself.",
  );
}
