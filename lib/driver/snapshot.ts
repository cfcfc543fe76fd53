// The snapshot lists every path that the last build looked at, found or not, with its stamp.
//
// If that build succeeded, the settings are the same and no path or tool has changed, planning would
// give the same plan with every step up to date, so there is nothing to do. Otherwise the paths that
// have changed tell whether the stored plan may serve, and which of its steps to judge.

import { type CodeStamps, confirmCode, formatOfThisCode, stampCode } from "../base/code.ts";
import { digestText } from "../base/digest.ts";
import { attempt } from "../base/disk.ts";
import { type FileStamp, FileStates, type StoredStamps } from "../base/file_states.ts";
import { Files } from "../base/files.ts";
import type { Problem } from "../base/problem.ts";
import { readStore, writeStore } from "../base/store.ts";
import type { Folders } from "../config/model.ts";
import { measureJournal, statePath } from "../state/layout.ts";
import { confirmTools, type ToolSummary } from "../tools/recheck.ts";
import type { BuildContext } from "./context.ts";
import type { Residence } from "./residence.ts";

const FORMAT = formatOfThisCode("snapshot");

/** What is kept of a build whose plan was whole and right. */
export interface BuildSummary {
  readonly tools: ToolSummary;
  readonly objects: number;
  readonly warnings: readonly Problem[];
  /** The digest of the stored plan. */
  readonly plan?: string;
  /** The outputs of the steps that may not be up to date. There are none after a success. */
  readonly unsettled: readonly string[];
}

/** What has happened since a build with the same settings and tools. */
export interface Changes {
  readonly summary: BuildSummary;
  /** The paths that are no longer as that build left them, with what they were then. */
  readonly changed: readonly FileStamp[];
}

interface Stored extends StoredStamps {
  readonly summary?: BuildSummary;
  readonly settingsDigest?: string;
  /** The stamps of `bld`'s own code, on which the summary and the plan rest. */
  readonly code?: CodeStamps;
  /** A later build that was killed, and so left no snapshot, has added to the journal. */
  readonly journalSize?: number;
  readonly targets?: readonly string[];
}

function isStored({ consulted, others, summary }: Stored): boolean {
  const isStamp = (saved: FileStamp) =>
    typeof saved[0] === "string" && typeof saved[1] === "string";
  return consulted.every(isStamp) && others.every(isStamp) &&
    (!summary || [summary.tools.tools, summary.warnings, summary.unsettled].every(Array.isArray));
}

export class Snapshot {
  readonly files: Files;
  readonly #path: string;
  readonly #stored: Stored;

  constructor(folders: Folders, private readonly residence?: Residence) {
    this.#path = statePath(folders, "snapshot");
    this.#stored = residence?.recall<Stored>(this.#path) ??
      readStore(this.#path, FORMAT, isStored) ?? { consulted: [], others: [] };
    this.files = new Files(new FileStates(this.#stored));
  }

  /** The paths that the last build looked at. */
  get paths(): string[] {
    return this.#stored.consulted.map(([path]) => path);
  }

  /** The targets that the last build was asked for. */
  get targets(): readonly string[] {
    return this.#stored.targets ?? [];
  }

  get isOfSuccess(): boolean {
    return this.#stored.summary?.unsettled.length === 0;
  }

  /** Text that tells which of the paths have changed, and how; "" if none has. */
  describeChanges(among?: ReadonlySet<string>): string {
    const { files } = this;
    const changed = among
      ? this.#stored.consulted.filter((saved) =>
        among.has(saved[0]) && !files.states.matches(saved)
      )
      : files.states.findChanged();
    return changed.map(([path]) => `${files.mark(path)} ${files.stat(path).mode}\n`).join("");
  }

  /**
   * Undefined unless the last build left a summary, and had the same settings, code and tools. If files
   * have changed, `prepare` is called while the wrappers are still answering.
   */
  async findChanges(context: BuildContext, prepare?: () => unknown): Promise<Changes | undefined> {
    const { summary, settingsDigest, code, journalSize } = this.#stored;
    if (!summary || settingsDigest !== digestSettings(context)) return undefined;
    if (!code || !confirmCode(code)) return undefined;
    if (journalSize !== measureJournal(context.folders)) return undefined;
    // Wrappers answer while the files are checked.
    const confirming = confirmTools(summary.tools, context.env);
    const changed = this.files.states.findChanged();
    const [tools] = await Promise.all([confirming, changed.length > 0 && prepare?.()]);
    return tools && { summary: tools === summary.tools ? summary : { ...summary, tools }, changed };
  }

  /** Stores newer stamps for files that are unchanged, so that the next build need not read them. */
  renew(summary: BuildSummary): void {
    const renewed = this.files.states.renewStamps();
    if (!renewed && summary === this.#stored.summary) return;
    const consulted = renewed ?? this.#stored.consulted;
    attempt(() => this.#write({ ...this.#stored, consulted, summary }));
  }

  save(context: BuildContext, summary?: BuildSummary): void {
    const { consulted, others } = this.files.states.stampsToStore();
    // After a whole build, what it did not look at is of no more use.
    const { targets } = context.options;
    const isWhole = summary && !targets?.length;
    const settingsDigest = summary && digestSettings(context);
    const code = summary && stampCode();
    this.#write({
      consulted,
      others: isWhole ? [] : others,
      summary,
      settingsDigest,
      code,
      journalSize: measureJournal(context.folders),
      targets,
    });
  }

  #write(stored: Stored): void {
    writeStore(this.#path, FORMAT, stored);
    this.residence?.keep(this.#path, stored);
  }
}

/** A digest of all, other than files and tools, that decides what a build does. */
function digestSettings({ config, parents, options, cacheDir }: BuildContext): string {
  return digestText(JSON.stringify([config, parents, options.targets ?? [], Boolean(cacheDir)]));
}
