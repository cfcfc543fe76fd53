// A Plan as a Makefile: the settings at the top, and the rules in a fragment for each package.

import { fromText } from "../base/bytes.ts";
import { makefilePath, type Plan } from "../plan/plan.ts";
import type { Part } from "../tools/command.ts";
import { inRecipe, inRule, inVariable, plainName } from "./escape.ts";
import { FUNCTIONS, rulesOf } from "./rules.ts";

/** The first line of the Makefile and of each fragment, by which they are known to be `bld`'s. */
export const SIGNATURE = "# Written by bld. Changes made here are lost when it is written again.\n";

/** Targets that mean something to make, or to this Makefile. They are built, but by no short name. */
const RESERVED =
  /^(all|FORCE|Makefile|\.[A-Z_]+|~.*|[-s]?include|(un)?(export|define)|override|private|vpath)$/;

export interface Makefile {
  /** The Makefile, its fragments and the files that they read, one byte to a character. */
  readonly files: ReadonlyMap<string, string>;
  /** The markers and receipts that make will add. */
  readonly markers: readonly string[];
}

export function renderPlan(plan: Plan): Makefile {
  const { folders, suffixes } = plan;
  const variables = new Map<string, string>();
  const refer = ({ name, text }: Part) =>
    name && variables.getOrInsert(plainName(name), text) === text
      ? `$(${plainName(name)})`
      : inRecipe(text);
  const shortened = (text: string) =>
    /^[\w./+-]{2,}$/.test(folders.root) ? text.replaceAll(`${folders.root}/`, "$(ROOT)/") : text;

  const files = new Map<string, string>();
  const markers: string[] = [];
  const fragments: string[] = [];
  for (const [pkg, steps] of Map.groupBy(plan.steps.values(), (step) => step.original?.package)) {
    const rules = steps.map((step) => rulesOf(plan, step, refer));
    const name = pkg === undefined ? "files" : plainName(pkg ? `package/${pkg}` : "package");
    const path = `${folders.bld}/${name}${suffixes.mk}`;
    fragments.push(path);
    files.set(path, fromText(shortened([SIGNATURE, ...rules.map(({ text }) => text)].join("\n"))));
    for (const ofStep of rules) {
      for (const [file, content] of ofStep.files) files.set(file, content);
      markers.push(...ofStep.markers);
    }
  }

  const assign = (name: string, value: string) => `${name} := ${inVariable(value)}`.trimEnd();
  const exported = Object.entries(plan.environment)
    .map(([name, value]) => `export ${assign(name, variables.get(name) ?? value)}`);
  const local = [...variables].filter(([name]) => !Object.hasOwn(plan.environment, name))
    .map(([name, value]) => assign(name, value));
  const goals: [name: string, outputs: string][] = [], unnamed: string[] = [];
  for (const [name, outputs] of plan.goals) {
    if (RESERVED.test(name)) unnamed.push(...outputs.map(inRule));
    else goals.push([inRule(name), outputs.map(inRule).join(" ")]);
  }
  const names = goals.map(([name]) => name).join(" ");
  const body = [
    assign("SHELL", plan.shell),
    "",
    ...exported,
    ...local,
    "",
    FUNCTIONS,
    "",
    ".SUFFIXES:",
    ".DELETE_ON_ERROR:",
    `.PHONY: all FORCE ${names}`,
    "",
    [`all: ${names}`, ...unnamed, ...plan.always.map(inRule)].join(" \\\n    "),
    ...goals.map(([name, outputs]) => `${name}: ${outputs}`),
    "",
    ...fragments.map((path) => `include ${inRule(path)}`),
    "",
  ];
  const top = `${SIGNATURE}# It needs GNU make 3.81 or later, and the tools named below.\n\n` +
    `HASH := \\#\n${assign("ROOT", folders.root)}\n`;
  files.set(makefilePath(folders), fromText(top + shortened(body.join("\n"))));
  return { files, markers };
}
