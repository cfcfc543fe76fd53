// The records of a tree that has been moved or copied, as they apply in its new root.

import { fromText, toByteString } from "../base/bytes.ts";
import { attempt } from "../base/disk.ts";
import { type Mark, nameOf } from "../base/mark.ts";
import { isInside, relocate } from "../base/path.ts";
import type { StepRecord } from "./step_record.ts";

export interface MoveRules {
  /** The folder that moves as a whole: the root, or a project that has its root inside. */
  readonly base: string;
  /** Whether a result still counts though it names the old place, as in its debugging information. */
  readonly allowsOldPaths: boolean;
}

interface Move extends Pick<MoveRules, "allowsOldPaths"> {
  readonly from: string;
  readonly to: string;
}

export function findMove(oldRoot: string, root: string, rules?: MoveRules): Move {
  const { base = root, allowsOldPaths = true } = rules ?? {};
  const tail = root.slice(base.length);
  const from = oldRoot.slice(0, oldRoot.length - tail.length);
  return oldRoot.endsWith(tail) && from !== ""
    ? { from, to: base, allowsOldPaths }
    : { from: oldRoot, to: root, allowsOldPaths };
}

/** Only what lay inside the old place has come along. A step that made more than that must run again. */
export function moveRecord(move: Move, record: StepRecord): StepRecord {
  const respell = <T extends string>(text: T) =>
    text.replaceAll(`${move.from}/`, () => `${move.to}/`) as T;
  const hasComeAlong = (mark: Mark) => isInside(move.from, nameOf(mark));
  const moved: StepRecord = {
    ...record,
    outputs: record.outputs.filter(hasComeAlong).map(respell),
    identities: record.identities?.filter((_, i) => hasComeAlong(record.outputs[i])),
    inputs: record.inputs?.map(respell),
    owner: record.owner && relocate(record.owner, move.from, move.to),
    movedTo: move.to,
  };
  // No one can tell whether the tool would find such a header in the old root or in the new.
  const foundOwnHeaders = record.found?.some(hasComeAlong);
  const isValid = record.command !== undefined && !foundOwnHeaders &&
    moved.outputs.length === record.outputs.length &&
    (move.allowsOldPaths || !moved.outputs.some((mark) => holdsText(nameOf(mark), move.from)));
  return { ...moved, command: isValid ? respell(record.command!) : undefined };
}

function holdsText(path: string, text: string): boolean {
  const bytes = attempt(() => Deno.readFileSync(path));
  return bytes !== undefined && toByteString(bytes).includes(fromText(text));
}
