// The records: for each step, what it made and from what. Ninja calls this its build log.
//
// Rewriting them all after each step would be slow, and writing them only at the end would lose the
// work of a build that is killed. So each change is appended to a journal at once. The records are
// those of one file with the journal laid over them. Once the journal has grown to a good part of that
// file, the build that ends folds it in and removes it.

import { attempt, makeFolder, remove, withParentFolder, writeAll } from "../base/disk.ts";
import { areMarks, type Mark } from "../base/mark.ts";
import { isInside, relocate } from "../base/path.ts";
import { readStatus } from "../base/stamp.ts";
import { decodeLine, encodeLine, readStore, writeStore } from "../base/store.ts";
import { type Folders, stateFolder } from "../config/model.ts";
import { measureJournal, statePath } from "./layout.ts";
import { findMove, moveRecord, type MoveRules } from "./moved.ts";
import { type StepRecord, timesOf } from "./step_record.ts";

/** Records of another format read as absent, which costs one full build. */
const FORMAT = "records-1";

/** Up to this share of the file, reading the journal costs less than writing the file each time. */
const JOURNAL_SHARE = 1 / 3;

/** Many steps read the same files, so each mark is stored once and then named by its index. */
interface Stored {
  readonly root: string;
  /** Which very folder held the state. In a copy of the tree it is another, like all the files. */
  readonly place?: string;
  readonly hasGaps?: boolean;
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

export class Records {
  /** Whether there was no file of records that could be read. */
  wereMissing: boolean;
  /** Whether a line of the journal could not be read, so that an older record may stand in its place. */
  wereDamaged = false;
  /** Whether earlier builds may have made files that no record lists, since theirs were lost. */
  hasGaps: boolean;
  /** The outputs of the steps whose records have been set since they were last saved. */
  readonly changedSteps = new Set<string>();
  /** The size of the journal when they were last saved. */
  journalSize = 0;
  readonly #steps = new Map<string, StepRecord>();
  #journal?: Deno.FsFile;
  /** Whether they differ in some way from what the file and the journal say. */
  #isAmended = false;
  #wereGapsStored: boolean;

  constructor(private readonly folders: Folders, private readonly moving?: MoveRules) {
    const stored = readStore(statePath(folders, "records"), FORMAT, isStored);
    this.wereMissing = stored === undefined;
    this.hasGaps = stored?.hasGaps ?? false;
    this.#wereGapsStored = this.hasGaps;
    const isSamePlace = stored?.place === this.#identifyPlace();
    const marks = (indices?: number[] | null) => indices?.map((index) => stored!.marks[index]);
    for (const [output, rest, inputs, found] of stored?.steps ?? []) {
      const record = { ...rest, inputs: marks(inputs), found: marks(found) };
      this.#load([stored!.root, output, record], isSamePlace);
    }
    const journal = attempt(() => Deno.readTextFileSync(statePath(folders, "journal")));
    for (const line of journal?.split("\n").filter(Boolean) ?? []) {
      const change = decodeLine(FORMAT, line, isChange);
      if (change) this.#load(change, stored ? isSamePlace : change[0] === folders.root);
      else this.wereDamaged = true;
    }
  }

  get all(): ReadonlyMap<string, StepRecord> {
    return this.#steps;
  }

  get(output: string): StepRecord | undefined {
    return this.#steps.get(output);
  }

  set(output: string, record: StepRecord | null): void {
    const path = statePath(this.folders, "journal");
    this.#journal ??= openJournal(path);
    // The line break ends whatever a killed build left half written.
    const change: Change = [this.folders.root, output, record];
    writeAll(this.#journal, new TextEncoder().encode(`\n${encodeLine(FORMAT, change)}`), path);
    this.#put(output, record);
    this.changedSteps.add(output);
  }

  /** Like `set`, for a change that a killed build may lose, since the next would make it again. */
  amend(output: string, record: StepRecord | null): void {
    this.#put(output, record);
    this.#isAmended = true;
  }

  /** Has a step run again. Its files stay its own. */
  invalidate(output: string): void {
    const record = this.#steps.get(output)!;
    const { outputs, identities, exports } = record;
    this.set(output, { outputs, identities, exports, ...timesOf(record) });
  }

  save(): void {
    this.#journal?.close();
    this.#journal = undefined;
    if (this.#needsFolding()) this.#fold();
    this.changedSteps.clear();
    this.journalSize = measureJournal(this.folders);
  }

  #needsFolding(): boolean {
    const journalSize = measureJournal(this.folders);
    if (this.#isAmended || this.wereDamaged) return true;
    if (journalSize === 0) return false;
    if (this.wereMissing || this.hasGaps !== this.#wereGapsStored) return true;
    const fileSize = readStatus(statePath(this.folders, "records"))?.size ?? 0;
    return journalSize > fileSize * JOURNAL_SHARE;
  }

  #fold(): void {
    const indices = new Map<Mark, number>();
    const toIndices = (marks?: readonly Mark[]) =>
      marks?.map((mark) => indices.getOrInsert(mark, indices.size));
    const steps = [...this.#steps].map(([output, { inputs, found, ...rest }]) =>
      [output, rest, toIndices(inputs), toIndices(found)] as const
    );
    makeFolder(stateFolder(this.folders));
    const stored: Stored = {
      root: this.folders.root,
      place: this.#identifyPlace(),
      hasGaps: this.hasGaps || undefined,
      marks: [...indices.keys()],
      steps,
    };
    writeStore(statePath(this.folders, "records"), FORMAT, stored);
    remove(statePath(this.folders, "journal"));
    this.wereMissing = false;
    this.wereDamaged = false;
    this.#wereGapsStored = this.hasGaps;
    this.#isAmended = false;
  }

  #identifyPlace(): string {
    const info = attempt(() => Deno.statSync(stateFolder(this.folders)));
    return `${info?.ino}@${info?.birthtime?.getTime()}`;
  }

  #load([root, output, record]: Change, isSamePlace: boolean): void {
    if (record && !isSamePlace) record = { ...record, identities: undefined };
    if (root !== this.folders.root) {
      this.#isAmended = true;
      const move = findMove(root, this.folders.root, this.moving);
      if (!isInside(move.from, output)) return;
      output = relocate(output, move.from, move.to);
      record &&= moveRecord(move, record);
    }
    this.#put(output, record);
  }

  #put(output: string, record: StepRecord | null): void {
    if (record) this.#steps.set(output, record);
    else this.#steps.delete(output);
  }
}

function openJournal(path: string): Deno.FsFile {
  if (attempt(() => Deno.lstatSync(path).isFile) === false) remove(path);
  return withParentFolder(path, () => Deno.openSync(path, { create: true, append: true }));
}
