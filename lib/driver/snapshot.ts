// The snapshot makes a build with nothing to do fast. It lists every path that the last build looked
// at, found or not, with its stamp. If that build succeeded, the settings are the same and no path
// or tool has changed, planning would give the same plan with every step up to date, so it is skipped.

import { formatOfThisCode } from "../base/code.ts";
import { digestText } from "../base/digest.ts";
import { attempt } from "../base/disk.ts";
import { Files, type FileStamp } from "../base/files.ts";
import type { Problem } from "../base/problem.ts";
import { readStore, writeStore } from "../base/store.ts";
import type { Folders } from "../config/model.ts";
import { statePath } from "../state/layout.ts";
import { confirmTools, type ToolSummary } from "../tools/recheck.ts";
import type { BuildContext } from "./context.ts";

const FORMAT = formatOfThisCode("snapshot");

/** What is kept of a successful build. */
export interface BuildSummary {
  readonly tools: ToolSummary;
  readonly objects: number;
  readonly warnings: readonly Problem[];
}

interface Stored {
  readonly consulted: readonly FileStamp[];
  readonly others: readonly FileStamp[];
  readonly summary?: BuildSummary;
  readonly settingsDigest?: string;
}

function isStored({ consulted, others, summary }: Stored): boolean {
  const isStamp = (saved: FileStamp) =>
    typeof saved[0] === "string" && typeof saved[1] === "string";
  return consulted.every(isStamp) && others.every(isStamp) &&
    (!summary || Array.isArray(summary.tools.tools) && Array.isArray(summary.warnings));
}

export class Snapshot {
  readonly files: Files;
  readonly #path: string;
  readonly #stored: Stored;

  constructor(folders: Folders) {
    this.#path = statePath(folders, "snapshot");
    this.#stored = readStore(this.#path, FORMAT, isStored) ?? { consulted: [], others: [] };
    this.files = new Files([...this.#stored.others, ...this.#stored.consulted]);
  }

  /** Whether all that the last build saw is unchanged. */
  isCurrent(): boolean {
    return this.#stored.consulted.every((saved) => this.files.matches(saved));
  }

  /** The last build's summary, if it had the same settings and nothing that it saw has changed. */
  async upToDateSummary(context: BuildContext): Promise<BuildSummary | undefined> {
    const { files } = this;
    const { summary, settingsDigest, consulted } = this.#stored;
    if (!summary || settingsDigest !== settingsDigestOf(context)) return undefined;
    // Wrappers answer while the files are checked.
    const confirming = confirmTools(summary.tools, context.env);
    const isCurrent = this.isCurrent();
    const tools = await confirming;
    if (!isCurrent || !tools) return undefined;

    const renewed = consulted.map((saved) =>
      files.stampMatches(saved) ? saved : files.saved(saved[0])
    );
    if (tools !== summary.tools || renewed.some((saved, i) => saved[1] !== consulted[i][1])) {
      const stored = { ...this.#stored, consulted: renewed, summary: { ...summary, tools } };
      attempt(() => writeStore(this.#path, FORMAT, stored));
    }
    return summary;
  }

  save(context: BuildContext, summary?: BuildSummary): void {
    const { consulted, others } = this.files.stamps();
    // After a whole build, what it did not look at is of no more use.
    const whole = summary && !context.options.targets?.length;
    const settingsDigest = summary && settingsDigestOf(context);
    writeStore(this.#path, FORMAT, {
      consulted,
      others: whole ? [] : others,
      summary,
      settingsDigest,
    });
  }
}

/** A digest of all, other than files and tools, that decides what a build does. */
function settingsDigestOf({ config, parents, options, cacheDir }: BuildContext): string {
  return digestText(JSON.stringify([config, parents, options.targets ?? [], Boolean(cacheDir)]));
}
