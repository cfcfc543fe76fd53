// Results that need not be made again: those of the used builds, and those in the cache.

import { fromText, toByteString } from "../base/bytes.ts";
import { digestText } from "../base/digest.ts";
import { attempt } from "../base/disk.ts";
import { type Mark, nameOf } from "../base/mark.ts";
import { basename, isInside } from "../base/path.ts";
import type { Folders } from "../config/model.ts";
import type { Step } from "../plan/plan.ts";
import { PROCESSOR } from "../tools/environment.ts";
import type { Toolchain } from "../tools/toolchain.ts";
import type { Cache, StepResult } from "./cache.ts";
import type { BuildState } from "./outputs.ts";
import { Records } from "./records.ts";
import { changedFiles, type Fingerprint, portableDigest } from "./staleness.ts";
import type { StepRecord } from "./step_record.ts";

/** Text by which a result depends on the moment, or on a file that no one lists. */
const UNREPEATABLE = /__(DATE|TIME|TIMESTAMP)__|\.incbin\b|#\s*embed\b/;

export class ReusableResults {
  #inherited?: ReadonlyMap<string | undefined, StepRecord & { sideFiles: readonly Mark[] }>;
  readonly #repeatable = new Map<string, boolean>();

  constructor(
    private readonly state: BuildState,
    private readonly parents: readonly Folders[],
    private readonly cache: Cache | undefined,
    /** Whether compiles run on other machines, whose processors are not known. */
    private readonly remote: boolean,
    private readonly tools?: Pick<Toolchain, "hasChanged">,
    /** The folder whose place a result must not depend on, if it is to serve anywhere. */
    private readonly base = state.folders.root,
  ) {}

  find(step: Step, fingerprint: Fingerprint): StepResult | undefined {
    if (step.kind !== "compile" && step.kind !== "preprocess") return undefined;
    const result = this.#fromParent(step, fingerprint) ?? this.#fromCache(step, fingerprint);
    const belongs = ({ name }: { name: string }) => step.modules?.names.includes(name);
    return result?.files.slice(1).every(belongs) ? result : undefined;
  }

  /** Offers what a step has just made to the cache. */
  keep(
    step: Step,
    fingerprint: Fingerprint,
    outputs: readonly Mark[],
    rest: Omit<StepResult, "files" | "sideFiles">,
  ): void {
    const { cache, state: { folders } } = this;
    if (!cache || !this.#isCacheable(step) || step.computedInclude && !rest.found) return;
    // A compile that left no module file may have sent it where no one knows.
    if (step.modules && outputs.length < 2) return;
    // The key names the tools as they were when the build began.
    if (this.tools?.hasChanged()) return;
    const read = [...step.inputs, ...(rest.found ?? []).map(nameOf)];
    if (UNREPEATABLE.test(fingerprint.command) || !read.every((path) => this.#isRepeatable(path))) {
      return;
    }
    const files = this.#read(outputs);
    const homes = [this.base, folders.root, step.commands[0].cwd];
    const real = homes.map((home) => Deno.realPathSync(home));
    const roots = [...new Set([...homes, ...real, folders.inc, folders.tmp, folders.ppsrc])];
    const holdsRoot = files.some(({ bytes }) => {
      const text = toByteString(bytes);
      return roots.some((root) => text.includes(fromText(root)));
    });
    const ownHeaders = rest.found?.some((mark) =>
      homes.some((home) => isInside(home, nameOf(mark)))
    );
    const [anywhere, here] = this.#keys(step, fingerprint);
    cache.put(step.cacheable === "here" || holdsRoot || ownHeaders ? here : anywhere, {
      ...rest,
      files,
    });
  }

  #fromParent(step: Step, fingerprint: Fingerprint): StepResult | undefined {
    if (this.parents.length === 0 || step.computedInclude) return undefined;
    this.#inherited ??= new Map(
      this.parents.toReversed().flatMap((folders) => {
        const { all } = new Records(folders);
        const byOwner = Map.groupBy(all.values(), ({ owner }) => owner);
        return [...all].map(([output, record]) => {
          const sideFiles = byOwner.get(output)?.flatMap(({ outputs }) => outputs) ?? [];
          return [record.portable, { ...record, sideFiles }] as const;
        });
      }),
    );
    const record = this.#inherited.get(portableDigest(step, fingerprint));
    if (!record) return undefined;
    const isIntact = (mark: Mark) => changedFiles([mark], this.state.files).length === 0;
    if (![...record.outputs, ...record.found ?? []].every(isIntact)) return undefined;
    return attempt(() => ({
      ...record,
      files: this.#read(record.outputs),
      sideFiles: this.#read(record.sideFiles.filter(isIntact)),
      printed: "",
    }));
  }

  #fromCache(step: Step, fingerprint: Fingerprint): StepResult | undefined {
    if (!this.cache || !this.#isCacheable(step)) return undefined;
    for (const key of this.#keys(step, fingerprint).slice(step.cacheable === "here" ? 1 : 0)) {
      const result = this.cache.get(key);
      if (result && changedFiles(result.found ?? [], this.state.files).length === 0) return result;
    }
  }

  #isCacheable({ cacheable, marks }: Step): boolean {
    return cacheable !== undefined &&
      !(this.remote && marks.some((mark) => nameOf(mark) === PROCESSOR));
  }

  /**
   * The keys of a result that serves anywhere, and of one that serves only here. The first leaves out
   * where the root and the project are, and where the command runs: for the pre-processor, beside its source.
   */
  #keys(step: Step, fingerprint: Fingerprint): [anywhere: string, here: string] {
    const { root, inc } = this.state.folders;
    const [{ cwd, parts }] = step.commands;
    const homes = [inc, cwd, root, this.base];
    const portably = (path: string) => {
      const index = homes.findIndex((home) => isInside(home, path));
      return index < 0 ? path : `\0${index}${path.slice(homes[index].length)}`;
    };
    // An object may hold the names of its source, as the command spells it, and of its headers.
    const names = step.inputs.map(portably);
    const spelling = [parts[parts.length - 1].text, ...names].join("\0");
    const portable = portableDigest(
      step,
      fingerprint,
      (text) => text.replace(/(?<=(?:^| )-I)\/\S*/g, portably),
    );
    return [
      digestText(`${portable}\0${spelling}`),
      digestText([cwd, fingerprint.command, ...fingerprint.inputs].join("\0")),
    ];
  }

  #read(outputs: readonly Mark[]): StepResult["files"] {
    return outputs.map(nameOf).map((path) => ({
      name: basename(path),
      bytes: this.state.files.read(path),
    }));
  }

  #isRepeatable(path: string): boolean {
    const { files } = this.state;
    return files.stat(path).kind !== "file" || this.#repeatable.getOrInsertComputed(
      path,
      () => !UNREPEATABLE.test(toByteString(files.read(path))),
    );
  }
}
