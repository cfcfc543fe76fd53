// Warns of BLOCK DATA that FCM's way of linking leaves out. No linker would miss it.

import { basename } from "../../base/path.ts";
import { advise, dialectOf, settingName } from "../../config/advice.ts";
import { scopes } from "../../config/model.ts";
import type { ObjectFile } from "../objects/object.ts";
import { type Project, writtenPath } from "../project.ts";
import type { Closure } from "./closure.ts";
import type { LinkContext } from "./context.ts";

/** Of a program's block data, only what is declared for it is sure to be linked. */
export function warnOfUndeclaredBlockData(
  { project: { config, warn }, catalog: { objects } }: LinkContext,
  closure: Closure,
  program: string,
): void {
  const isLinked = (object: ObjectFile) =>
    closure.direct.has(object) || object.role === "member" || object.role === "program";
  const linked = closure.objects.filter((object) => hasBlockData(object) && isLinked(object));
  const filled = new Set(linked.flatMap((object) => objects.symbolsOf(object).blockData));
  const findUser = (wanted: readonly string[]) =>
    closure.objects.find((object) => {
      const { needs, externals } = objects.symbolsOf(object);
      return wanted.some((symbol) => needs.includes(symbol) || externals.includes(symbol));
    });
  const dialect = dialectOf(config);
  const scope = scopes(config, "blockData").has(program) ? program : "";
  for (const object of objects.all) {
    if (!hasBlockData(object) || object.program || !object.source.listed) continue;
    const unfilled = objects.symbolsOf(object).blockData.filter((symbol) => !filled.has(symbol));
    const user = unfilled.length > 0 && findUser(unfilled);
    if (!user) continue;
    const setting = settingName(dialect, "blockData");
    warn({
      message:
        `this BLOCK DATA is for ${user.source.name}, but ${setting} does not name it for ${program}`,
      origin: { file: writtenPath(object.source), line: object.facts.units[0].line },
      notes: [
        "Its values may be missing, and no linker would tell.",
        ...advise(dialect, { key: "blockData", scope, value: [basename(object.output)] }),
        ...advise(dialect, { key: "followCalls", value: true }, "or, to link all that is needed"),
      ],
      kind: "block data",
    });
  }
}

export function warnOfUnarchivedBlockData(
  { config, warn }: Project,
  object: ObjectFile,
  library: string,
): void {
  warn({
    message: `this BLOCK DATA is left out of ${library}, as FCM leaves it out`,
    origin: { file: writtenPath(object.source), line: object.facts.units[0]?.line },
    notes: [
      `A program that links the library must link ${
        basename(object.output)
      } too, or go without its values.`,
      ...advise(dialectOf(config), { key: "followCalls", value: true }, "To put it in the library"),
    ],
    kind: "block data of a library",
  });
}

function hasBlockData({ facts }: ObjectFile): boolean {
  return facts.units.some(({ kind }) => kind === "blockdata");
}
