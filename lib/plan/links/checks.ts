// A scan is a forecast, and the object is the fact.
//
// The objects for a link are chosen before any of them is compiled. When they all are, the choice is
// made once more, now with their own symbols. If it comes out otherwise, the build plans again with
// those symbols, which may add objects that are checked in their turn. So the final choice rests on
// the sources alone, whatever had been built before, and a gap in a scanner costs only time.

import { digestText } from "../../base/digest.ts";
import type { HeldSymbols } from "../../scan/object/symbols.ts";
import { commandLine } from "../../tools/command.ts";
import type { ObjectFile } from "../objects/object.ts";
import type { Step } from "../plan.ts";
import type { Project } from "../project.ts";
import type { Compilation } from "../steps/compile.ts";
import { readHeldSymbols } from "./held_symbols.ts";

/** The symbols of an object, if it has been compiled from its source as that is now. */
export type HeldLookUp = (object: ObjectFile) => HeldSymbols | undefined;

export interface ObjectChoice {
  /** What the step is made of. They are all done before it starts. */
  readonly objects: readonly ObjectFile[];
  /** Is the same for two choices only if they give the same plan. */
  readonly summary: string;
}

type CompilationLookUp = (object: ObjectFile) => Compilation;

interface Forecast {
  readonly choice: ObjectChoice;
  readonly compilationOf: CompilationLookUp;
  chooseAgain(): ObjectChoice;
}

/** What the next build is told of an object, so that it need not make the same mistake first. */
interface Lesson {
  readonly command: string;
  readonly symbols: HeldSymbols;
}

/** One serves all the plans of a build. */
export class LinkChecks {
  /** By the output of the step that each was made for. */
  readonly #forecasts = new Map<string, Forecast>();
  /** The objects that this build has read, by their paths. */
  readonly #confirmed = new Map<string, HeldSymbols | undefined>();

  constructor(private readonly project: Project) {}

  /** Makes a choice for the step that gives `output`, with all that is known so far. */
  forecast<T extends ObjectChoice>(
    output: string,
    compilationOf: CompilationLookUp,
    choose: (heldBy: HeldLookUp) => T,
  ): T {
    const heldBy = (object: ObjectFile) =>
      this.#confirmed.has(object.output)
        ? this.#confirmed.get(object.output)
        : this.#recall(object, compilationOf);
    const choice = choose(heldBy);
    this.#forecasts.set(output, { choice, compilationOf, chooseAgain: () => choose(heldBy) });
    return choice;
  }

  /** Reads the objects of a step, which must all be done, and tells whether they bear out its plan. */
  check({ output }: Step): "confirmed" | "contradicted" {
    const forecast = this.#forecasts.get(output);
    if (!forecast) return "confirmed";
    const { choice: { objects, summary }, compilationOf } = forecast;
    const held = readHeldSymbols(this.project, objects.map((object) => object.output));
    for (const object of objects) this.#confirmed.set(object.output, held.get(object.output));
    if (forecast.chooseAgain().summary === summary) return "confirmed";
    for (const object of objects) this.#remember(compilationOf(object));
    return "contradicted";
  }

  #remember({ object, step, helpers, edges }: Compilation): void {
    const symbols = this.#confirmed.get(object.output);
    if (!symbols) return;
    // When the next build plans, the copies of headers and the module files may be out of date.
    const originals = new Map(helpers.map(({ output, source }) => [output, source]));
    const restsOn = [
      ...step.inputs.map((path) => originals.get(path) ?? path),
      ...edges.map(({ to }) => to.input),
    ];
    const lesson: Lesson = { command: digestCommand(step), symbols };
    this.project.memo.keep(lessonKey(object), lesson, restsOn);
  }

  #recall(object: ObjectFile, compilationOf: CompilationLookUp): HeldSymbols | undefined {
    const lesson = this.project.memo.recall<Lesson>(lessonKey(object));
    if (!lesson) return undefined;
    return lesson.command === digestCommand(compilationOf(object).step)
      ? lesson.symbols
      : undefined;
  }
}

function lessonKey({ output }: ObjectFile): string {
  return `symbols of ${output}`;
}

function digestCommand({ commands, inputs, marks }: Step): string {
  return digestText(
    [...commands.map(({ parts }) => commandLine(parts)), ...inputs, ...marks].join("\0"),
  );
}
