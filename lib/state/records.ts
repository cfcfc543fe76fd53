// The records: for each step, what it made and from what. Ninja calls this its build log.
//
// Rewriting them all after each step would be slow, and writing them only at the end would lose the
// work of a build that is killed. So each change is appended to a journal at once. A build that ends
// folds the journal into one file and removes it; after a kill, the next build reads both.

import { attempt, remove, withParentFolder, writeAll } from "../base/disk.ts";
import { areMarks, digestOf, type Mark, markOf, nameOf } from "../base/mark.ts";
import { isInside } from "../base/path.ts";
import { decodeLine, encodeLine, readStore, writeStore } from "../base/store.ts";
import type { Folders } from "../config/model.ts";
import { stateFolder } from "../plan/plan.ts";

/** Records of another format read as absent, which costs one full build. */
const FORMAT = "records-1";

/** The digest of an output that a step may have begun to write. */
export const UNFINISHED = "?";

export type Exports = readonly [toUsers: string, toSubmodules: string];

/** The durations of a record. They outlast its outputs, since steps are scheduled by them. */
export function timesOf({ ms, moduleMs }: Times = {}): Times {
  return { ms, moduleMs };
}

export type Times = Pick<StepRecord, "ms" | "moduleMs">;

export interface StepRecord {
  readonly outputs: readonly Mark[];
  /** Absent unless the step succeeded. */
  readonly command?: string;
  readonly inputs?: readonly Mark[];
  /** The other headers that the tool said it read; absent if it cannot say. */
  readonly found?: readonly Mark[];
  /** A digest of the command and inputs that is the same in any root. */
  readonly portable?: string;
  /** What its modules mean to their users, and to their submodules. */
  readonly exports?: Exports;
  /** How long it took, and how long until its module files were there. */
  readonly ms?: number;
  readonly moduleMs?: number;
  /** In the record of a side file: the output of the step that left it. */
  readonly owner?: string;
}

/** Many steps read the same files, so each mark is stored once and then named by its index. */
interface Stored {
  readonly root: string;
  readonly marks: readonly Mark[];
  readonly steps: readonly (readonly [string, StepRecord, number[]?, number[]?])[];
}

type Change = readonly [root: string, output: string, record: StepRecord | null];

function isStored({ root, marks, steps }: Stored): boolean {
  const areIndices = (list?: number[]) => !list || list.every((index) => index in marks);
  return areMarks(marks) &&
    steps.every(([output, record, inputs, found]) =>
      record && isChange([root, output, record]) && areIndices(inputs) && areIndices(found)
    );
}

function isChange([root, output, record]: Change): boolean {
  return areMarks([root, output, record?.command ?? ""]) && (record === null ||
    [record.outputs, record.inputs ?? [], record.found ?? []].every(areMarks));
}

/** It exists only while a build runs, and after one that was killed. */
export function journalPath(folders: Folders): string {
  return `${stateFolder(folders)}/journal`;
}

export class Records {
  readonly #steps = new Map<string, StepRecord>();
  readonly #root: string;
  readonly #file: string;
  readonly #journalFile: string;
  #journal?: Deno.FsFile;
  #changed = false;

  constructor(folders: Folders) {
    this.#root = folders.root;
    this.#file = `${stateFolder(folders)}/steps`;
    this.#journalFile = journalPath(folders);
    const stored = readStore(this.#file, FORMAT, isStored);
    const marks = (indices?: number[] | null) => indices?.map((index) => stored!.marks[index]);
    for (const [output, record, inputs, found] of stored?.steps ?? []) {
      this.#load([stored!.root, output, { ...record, inputs: marks(inputs), found: marks(found) }]);
    }
    for (const line of attempt(() => Deno.readTextFileSync(this.#journalFile))?.split("\n") ?? []) {
      const change = decodeLine(FORMAT, line, isChange);
      if (change) this.#load(change);
      this.#changed = true;
    }
  }

  get all(): ReadonlyMap<string, StepRecord> {
    return this.#steps;
  }

  get(output: string): StepRecord | undefined {
    return this.#steps.get(output);
  }

  set(output: string, record: StepRecord | null): void {
    const path = this.#journalFile;
    if (!this.#journal) {
      if (attempt(() => Deno.lstatSync(path).isFile) === false) remove(path);
      this.#journal = withParentFolder(
        path,
        () => Deno.openSync(path, { create: true, append: true }),
      );
    }
    // The line break ends whatever a killed build left half written.
    const change: Change = [this.#root, output, record];
    writeAll(this.#journal, new TextEncoder().encode(`\n${encodeLine(FORMAT, change)}`), path);
    this.#load(change);
    this.#changed = true;
  }

  save(): void {
    this.#journal?.close();
    this.#journal = undefined;
    if (!this.#changed) return;
    const indices = new Map<Mark, number>();
    const index = (marks?: readonly Mark[]) =>
      marks?.map((mark) => indices.getOrInsert(mark, indices.size));
    const steps = [...this.#steps].map(([output, { inputs, found, ...rest }]) =>
      [output, rest, index(inputs), index(found)] as const
    );
    const stored: Stored = { root: this.#root, marks: [...indices.keys()], steps };
    writeStore(this.#file, FORMAT, stored);
    remove(this.#journalFile);
    this.#changed = false;
  }

  /** In a tree that was moved or copied, only what lay inside the root has come along. */
  #load([root, output, record]: Change): void {
    if (root !== this.#root) {
      this.#changed = true;
      if (!isInside(root, output)) return;
      const moved = (path: string) => this.#root + path.slice(root.length);
      const outputs = record?.outputs.filter((mark) => isInside(root, nameOf(mark)))
        .map((mark) => markOf(digestOf(mark), moved(nameOf(mark)))) ?? [];
      [output, record] = [moved(output), record && { ...record, outputs }];
    }
    if (record) this.#steps.set(output, record);
    else this.#steps.delete(output);
  }
}
