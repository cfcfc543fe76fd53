// Which of the build's objects and libraries go into a program.

import type { Problem } from "../../base/problem.ts";
import { items, scopes } from "../../config/model.ts";
import type { LinkRequest } from "../catalog.ts";
import { definedTwice } from "../dependencies/rivals.ts";
import type { ObjectFile } from "../objects/object.ts";
import { writtenPath } from "../project.ts";
import { warnOfUndeclaredBlockData } from "./block_data.ts";
import { followCalls } from "./calls.ts";
import type { ObjectChoice } from "./checks.ts";
import { Closure } from "./closure.ts";
import type { LinkContext } from "./context.ts";
import { linkPolicyOf } from "./policy.ts";
import { findUnreached } from "./reach.ts";

export interface ProgramChoice extends ObjectChoice {
  /** These go on the link line, since nothing would fetch them from an archive. */
  readonly named: readonly ObjectFile[];
  readonly others: readonly ObjectFile[];
  /** The names of library targets. */
  readonly libraries: readonly string[];
  /** The choices between files that only the user can make. */
  readonly clashes: readonly Problem[];
}

export type ProgramRequest = LinkRequest & { kind: "program" };

/** `name` and `output` are the program's. */
export function chooseForProgram(
  context: LinkContext,
  request: ProgramRequest,
  name: string,
  output: string,
): ProgramChoice {
  if (!linkPolicyOf(context.project.config).followsCalls) {
    const closure = closeOverDeclarations(context, request, name);
    addExternalsOfDeadUses(context, closure);
    warnOfUndeclaredBlockData(context, closure, name);
    return describeChoice(context, request, closure, []);
  }
  return context.checks.forecast(output, context.compilationOf, (heldBy) => {
    const closure = closeOverDeclarations(context, request, name);
    const clashes = followCalls(context, closure, heldBy);
    for (const object of findUnreached(context, closure, heldBy)) closure.direct.add(object);
    return describeChoice(context, request, closure, clashes);
  });
}

/** The main program, what is declared for it, and the modules that these use. */
function closeOverDeclarations(
  context: LinkContext,
  { main, within }: ProgramRequest,
  name: string,
): Closure {
  const { project: { config }, catalog } = context;
  // A declaration for one program replaces the one for all.
  const scopeOf = (key: "exeDep" | "blockData") => scopes(config, key).has(name) ? name : "";
  const view = catalog.objects.viewFrom(main.realm);
  const blockData = items(config, "blockData", [scopeOf("blockData")])
    .flatMap(({ word }) => view.named(word)[0] ?? []);
  const closure = new Closure(context, [main, ...blockData]);
  for (const object of blockData) closure.direct.add(object);
  for (const entry of scopes(config, "exeDep").get(scopeOf("exeDep")) ?? []) {
    closure.addDeclared(entry);
  }
  closure.addDeclaredFor(within);
  closure.complete();
  return closure;
}

/**
 * FCM links what a `use` names even in a branch that is not taken, and a program may call an external
 * procedure that it gets only in that way.
 */
function addExternalsOfDeadUses(context: LinkContext, closure: Closure): void {
  const withDeadUses = new Closure(context, closure.objects);
  withDeadUses.complete((object) => context.compilationOf(object).deadUses);
  for (const object of withDeadUses.objects.filter(definesExternals)) closure.add(object);
  closure.complete();
}

function definesExternals({ facts, source }: ObjectFile): boolean {
  return source.type.kind !== "fortran" || facts.symbols.length > 0 ||
    facts.units.some(({ kind }) => kind === "subroutine" || kind === "function");
}

function describeChoice(
  context: LinkContext,
  { main, within }: ProgramRequest,
  closure: Closure,
  clashes: readonly Problem[],
): ProgramChoice {
  const isLinked = (object: ObjectFile) => object.source.listed && object !== main;
  const named = [...closure.direct].filter(isLinked);
  const archived = closure.objects.filter((object) =>
    isLinked(object) && !closure.direct.has(object)
  );
  const others = context.catalog.inLinkOrder(archived, [main], within);
  const objects = [main, ...named, ...others];
  const libraries = [...closure.libraries];
  return {
    objects,
    named,
    others,
    libraries,
    clashes: [...clashes, ...findModulesHeldTwice(context, objects)],
    summary: [named.length, clashes.length, ...objects.map(({ output }) => output), ...libraries]
      .join("\0"),
  };
}

/** Two realms may each compile a module of one name, but one program cannot hold both. */
function findModulesHeldTwice({ project }: LinkContext, objects: readonly ObjectFile[]): Problem[] {
  const origin = { file: writtenPath(objects[0].source) };
  const holders = new Map<string, ObjectFile>();
  const problems: Problem[] = [];
  for (const object of objects) {
    for (const module of object.modules) {
      const first = holders.getOrInsert(module, object);
      if (first.realm.name === object.realm.name) continue;
      problems.push(definedTwice(project, `the module ${module}`, origin, [first, object]));
    }
  }
  return problems;
}
