// Reads the stored plan, each part only when it is asked for. plan_file.ts tells its layout.

import { attempt } from "../../base/disk.ts";
import type { Files } from "../../base/files.ts";
import type { AnsweredQuestion } from "../../base/memory/evidence.ts";
import { knowFurtherOutputs, type Plan, type Step, type Unresolved } from "../../plan/plan.ts";
import { statePath } from "../../state/layout.ts";
import type { BuildContext } from "../context.ts";
import type { Catalogue, PlanIndex, StoredStep } from "./plan_file.ts";

const NEWLINE = 10;
const STEPS_LINE = 2;
const DECODER = new TextDecoder();

/** Undefined unless the file is there, and has this digest. */
export function readPlan(
  { folders, options: { residence } }: Pick<BuildContext, "folders" | "options">,
  files: Files,
  digest: string | undefined,
): StoredPlan | undefined {
  const path = statePath(folders, "plan");
  if (files.digest(path) !== digest) return undefined;
  const kept = residence?.recall<StoredPlan>(path);
  if (kept && kept.digest === digest) return kept;
  const bytes = attempt(() => Deno.readFileSync(path));
  if (!bytes || files.hasChanged(path)) return undefined;
  const stored = new StoredPlan(bytes, digest);
  residence?.keep(path, stored);
  return stored;
}

export class StoredPlan {
  readonly index: PlanIndex;
  readonly steps: Plan["steps"];
  readonly #pathNumbers: ReadonlyMap<string, number>;
  /** By the number of a path, the place of the step that makes it. */
  readonly #makers = new Map<number, number>();
  readonly #lineStarts: number[] = [];
  readonly #readSteps: Step[] = [];
  readonly #readUnresolved: Unresolved[] = [];
  #catalogue?: Catalogue;

  constructor(private readonly bytes: Uint8Array, readonly digest: string) {
    for (let at = 0; at < bytes.length; at = bytes.indexOf(NEWLINE, at) + 1) {
      this.#lineStarts.push(at);
    }
    this.index = this.#readLine(0);
    const numbers = new Map<string, number>();
    this.index.paths.forEach((path, number) => numbers.set(path, number));
    this.#pathNumbers = numbers;
    const withFurtherOutputs: Step[] = [];
    this.index.steps.forEach(({ outputs }, place) => {
      for (const output of outputs) this.#makers.set(output, place);
      if (outputs.length > 1) withFurtherOutputs.push(this.stepAt(place));
    });
    this.steps = new LazySteps(this);
    knowFurtherOutputs(this.steps, withFurtherOutputs);
  }

  numberOf(path: string): number | undefined {
    return this.#pathNumbers.get(path);
  }

  /** The place of the step that makes a file. */
  placeOf(path: string): number | undefined {
    return this.#makers.get(this.numberOf(path) ?? -1);
  }

  outputAt(place: number): string {
    return this.index.paths[this.index.steps[place].outputs[0]];
  }

  stepAt(place: number): Step {
    return this.#readSteps[place] ??= this.#readStep(place);
  }

  /** The questions that were asked about any of these files. */
  answersAbout(numbers: ReadonlySet<number>): AnsweredQuestion[] {
    const { answers, questions, paths } = this.index;
    return answers.filter((answer) => answer[2].some((number) => numbers.has(number)))
      .map(([question, gist, about]) => ({
        question: questions[question],
        gist,
        paths: about.map((number) => paths[number]),
      }));
  }

  /** The whole plan, as it is given for a phase to someone who stands in `cwd`. */
  planFor(phase: Plan["phase"], cwd: string): Plan {
    const catalogue = () => this.#catalogue ??= this.#readCatalogue();
    return {
      ...this.index.common,
      phase,
      steps: this.steps,
      get goals() {
        return catalogue().goals;
      },
      get always() {
        return catalogue().always;
      },
      get targets() {
        return catalogue().targets;
      },
      get possible() {
        return catalogue().possible;
      },
      get background() {
        return { ...catalogue().background, cwd };
      },
    };
  }

  #readStep(place: number): Step {
    const { steps, paths } = this.index;
    const { inputs, uses } = steps[place];
    const stored = this.#readLine<StoredStep>(STEPS_LINE + place);
    return {
      ...stored,
      inputs: inputs.map((input) => paths[input]),
      uses: uses.map((use) => ({ step: this.outputAt(use >> 1), extends: use % 2 === 1 })),
      unresolved: stored.unresolved.map((number) =>
        this.#readUnresolved[number] ??= this.#readLine(STEPS_LINE + steps.length + number)
      ),
    };
  }

  #readCatalogue(): Catalogue {
    type Entries = [never, never][];
    const [goals, always, targets, possible, background] = this.#readLine<
      [Entries, Plan["always"], Entries, Entries, Plan["background"]]
    >(1);
    const maps = { goals: new Map(goals), targets: new Map(targets), possible: new Map(possible) };
    return { ...maps, always, background };
  }

  #readLine<T>(number: number): T {
    const line = this.bytes.subarray(this.#lineStarts[number], this.#lineStarts[number + 1]);
    return JSON.parse(DECODER.decode(line));
  }
}

/** The steps by output. Each is read when it is asked for, and all only if they are gone through. */
class LazySteps implements ReadonlyMap<string, Step> {
  #all?: ReadonlyMap<string, Step>;

  constructor(private readonly stored: StoredPlan) {}

  get size(): number {
    return this.stored.index.steps.length;
  }

  has(output: string): boolean {
    const place = this.stored.placeOf(output);
    return place !== undefined && this.stored.outputAt(place) === output;
  }

  get(output: string): Step | undefined {
    return this.has(output) ? this.stored.stepAt(this.stored.placeOf(output)!) : undefined;
  }

  keys() {
    return this.#readAll().keys();
  }

  values() {
    return this.#readAll().values();
  }

  entries() {
    return this.#readAll().entries();
  }

  [Symbol.iterator]() {
    return this.entries();
  }

  forEach(visit: (step: Step, output: string, steps: Plan["steps"]) => void): void {
    this.#readAll().forEach(visit);
  }

  #readAll(): ReadonlyMap<string, Step> {
    const { stored } = this;
    return this.#all ??= new Map(
      stored.index.steps.map((_, place) => [stored.outputAt(place), stored.stepAt(place)]),
    );
  }
}
