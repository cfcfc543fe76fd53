// What the last build saw. If it succeeded and all of that still holds, there is nothing to do, and
// nothing needs to be planned to know it.

import { digestText } from "../base/digest.ts";
import { attempt } from "../base/disk.ts";
import { Files, type Memo } from "../base/files.ts";
import type { Problem } from "../base/problem.ts";
import { readStore, writeStore } from "../base/store.ts";
import { VERSION } from "../base/version.ts";
import type { Folders } from "../config/model.ts";
import { NATIVE_FLAG } from "../plan/compilers.ts";
import { processor, toolSettings, variableMarks } from "../plan/environment.ts";
import { stateFolder } from "../plan/plan.ts";
import type { Brief } from "./brief.ts";

const FORMAT = `snapshot-${VERSION}`;

/** What is kept of a successful build. */
export interface Verdict {
  /** The variables that its tools' scripts read. */
  readonly variables: readonly string[];
  readonly objects: number;
  readonly warnings: readonly Problem[];
}

interface Stored {
  readonly consulted: readonly Memo[];
  readonly others: readonly Memo[];
  readonly verdict?: Verdict;
  readonly question?: string;
}

function isStored({ consulted, others, verdict }: Stored): boolean {
  const isMemo = (memo: Memo) => typeof memo[0] === "string" && typeof memo[1] === "string";
  return consulted.every(isMemo) && others.every(isMemo) &&
    (!verdict || Array.isArray(verdict.variables) && Array.isArray(verdict.warnings));
}

export class Snapshot {
  readonly files: Files;
  readonly #path: string;
  readonly #stored: Stored;

  constructor(folders: Folders) {
    this.#path = `${stateFolder(folders)}/snapshot`;
    this.#stored = readStore(this.#path, FORMAT, isStored) ?? { consulted: [], others: [] };
    this.files = new Files([...this.#stored.others, ...this.#stored.consulted]);
  }

  /** Whether all that the last build saw is unchanged. */
  holds(): boolean {
    return this.#stored.consulted.every((memo) => this.files.matches(memo));
  }

  /** The last build's verdict, if it answers the same question and nothing that it saw has changed. */
  confirm(brief: Brief): Verdict | undefined {
    const { files } = this;
    const { verdict, question, consulted } = this.#stored;
    if (!verdict || question !== questionOf(brief, verdict) || !this.holds()) return undefined;
    const renewed = consulted.map((memo) => files.isProof(memo) ? memo : files.memo(memo[0]));
    if (renewed.some((memo, i) => memo[1] !== consulted[i][1])) {
      attempt(() => writeStore(this.#path, FORMAT, { ...this.#stored, consulted: renewed }));
    }
    return verdict;
  }

  save(brief: Brief, verdict?: Verdict): void {
    const { consulted, others } = this.files.memos();
    // After a whole build, what it did not look at is of no more use.
    const whole = verdict && !brief.options.targets?.length;
    const question = verdict && questionOf(brief, verdict);
    writeStore(this.#path, FORMAT, { consulted, others: whole ? [] : others, verdict, question });
  }
}

/** A digest of all, other than files, that decides what a build does. */
function questionOf(
  { config, parents, options, env, cacheDir }: Brief,
  { variables }: Verdict,
): string {
  const settings = JSON.stringify([config, parents, options.targets ?? [], Boolean(cacheDir)]);
  const native = NATIVE_FLAG.test(settings.replaceAll('"', " ")) ? processor() : "";
  return digestText(
    [settings, native, toolSettings(env), ...variableMarks(env, variables)].join("\0"),
  );
}
