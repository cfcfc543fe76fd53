// Hands module files to their users while the compile that writes them goes on.
//
// It reads the folder again and again, which works on any file system, and only while a slot is
// idle. Nothing here is stored: a build that is killed leaves the producer marked as unfinished.

import { listNames, remove, succeeds, writeAtomically } from "../base/disk.ts";
import { markOf } from "../base/mark.ts";
import { basename } from "../base/path.ts";
import { readStamp } from "../base/stamp.ts";
import { moduleHome, type Step, workingFolder } from "../plan/plan.ts";
import { type BuildState, exportsOf, type Success } from "../state/outputs.ts";
import type { Fingerprint } from "../state/staleness.ts";
import { type Exports, type StepRecord, UNFINISHED } from "../state/step_record.ts";
import { namesUnit } from "../tools/compilers.ts";
import type { EarlyStart } from "./scheduler.ts";

interface Watch {
  readonly fingerprint: Fingerprint;
  /** When to begin looking. */
  readonly from: number;
  /** The stamps of its module files at the last look, if all were there. */
  seen?: string;
  /** What its users were given. */
  published?: { readonly paths: readonly string[]; readonly marks: string };
  /** Whether the compiler has touched them since. */
  isRewritten?: boolean;
}

/** A compile that is expected to be this short gives its users no head start worth the looking. */
const SHORT_MS = 40;
/** Unless it turns out to last this long. */
const PATIENCE_MS = 80;

export class EarlyModules implements EarlyStart {
  readonly #watches = new Map<Step, Watch>();
  /** What the steps that are not recorded yet mean to their users, by output. */
  readonly #exports = new Map<string, Exports>();

  constructor(private readonly state: BuildState) {}

  /** The records, as the users of unfinished steps are to see them. */
  readonly records = {
    get: (output: string): Pick<StepRecord, "exports"> | undefined => {
      const record = this.state.records.get(output);
      return record?.exports ? record : { exports: this.#exports.get(output) };
    },
  };

  /** A step's commands are about to start, and its old module files are gone. */
  started(step: Step, fingerprint: Fingerprint, estimateMs: number): void {
    this.#watches.set(step, {
      fingerprint,
      from: performance.now() + (estimateMs < SHORT_MS ? PATIENCE_MS : 0),
    });
    this.#exports.delete(step.output);
  }

  publish(steps: readonly Step[]): Step[] {
    const listings = new Map<string, Set<string>>();
    const published: Step[] = [];
    for (const step of steps) {
      const watch = this.#watches.get(step);
      if (!watch || performance.now() < watch.from) continue;
      const folder = this.#folderOf(step);
      const present = listings.getOrInsertComputed(folder, listNames);
      const { units, names } = step.modules!;
      const found = names.filter((name) => present.has(name));
      if (!units.every((unit) => found.some((name) => namesUnit(name, unit)))) continue;
      // Twice the same, since a compiler may write in place, or write a second file for a module.
      const before = watch.seen;
      watch.seen = readStamps(found.map((name) => `${folder}/${name}`));
      if (watch.seen !== before) continue;
      if (succeeds(() => this.#handOn(step, watch, found))) published.push(step);
    }
    return published;
  }

  /** A step's commands have ended, and its outputs are yet to be moved. */
  ended(step: Step): void {
    const watch = this.#watches.get(step);
    if (!watch?.published) return;
    const folder = this.#folderOf(step);
    const paths = watch.published.paths.map((path) => `${folder}/${basename(path)}`);
    watch.isRewritten = readStamps(paths) !== watch.seen;
    // A copy must not outlive a file that the compiler has taken back.
    const wereCopied = folder !== moduleHome(this.state.folders, step);
    if (watch.isRewritten && wereCopied) watch.published.paths.forEach(remove);
  }

  /** A step has succeeded, but is not to be recorded yet. */
  held(step: Step, fingerprint: Fingerprint, success: Success): void {
    const watch = this.#watches.get(step);
    if (!watch) return;
    if (watch.published) {
      watch.isRewritten ||= watch.published.marks !== success.outputs.slice(1).join();
    } else this.#exports.set(step.output, exportsOf(this.state, step, fingerprint, success)!);
  }

  isConfirmed(step: Step): boolean {
    const given = this.#exports.get(step.output);
    return !this.#watches.get(step)?.isRewritten &&
      (!given || given.join() === this.state.records.get(step.output)?.exports?.join());
  }

  #handOn(step: Step, watch: Watch, names: readonly string[]): void {
    const { state, state: { files, folders } } = this;
    const folder = this.#folderOf(step);
    const home = moduleHome(folders, step);
    // A copy, since a wrapper may still want the file where the compiler left it.
    const paths: string[] = [];
    for (const name of names) {
      const path = `${home}/${name}`;
      if (folder !== home) writeAtomically(path, Deno.readFileSync(`${folder}/${name}`));
      const isThere = files.refresh(path);
      if (isThere) paths.push(path);
    }
    const marks = paths.map((path) => files.mark(path));
    watch.published = { paths, marks: marks.join() };
    const outputs = [markOf(UNFINISHED, step.output), ...marks];
    this.#exports.set(
      step.output,
      exportsOf(state, step, watch.fingerprint, { outputs, trusted: true })!,
    );
  }

  #folderOf(step: Step): string {
    return step.modules?.folder ?? workingFolder(this.state.folders, step);
  }
}

function readStamps(paths: readonly string[]): string {
  return paths.map(readStamp).join();
}
