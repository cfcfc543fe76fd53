// Keeps a tool that should print its result from destroying its source. Many of them, like fypp and
// cpp, take a second operand for their output, so one stray word in the flags would be enough.

import { attempt } from "../../base/disk.ts";
import type { Files } from "../../base/files.ts";
import type { Problem } from "../../base/problem.ts";
import { printsOutput, type Step } from "../../plan/plan.ts";
import { freePlaceBeside } from "../../state/owned/ownership.ts";
import { commandLine } from "../../tools/command.ts";

export class SourceGuard {
  readonly #before?: Uint8Array;

  /** Made before the step's commands start. */
  constructor(private readonly files: Files, private readonly step: Step) {
    const { source } = step;
    if (source === undefined || !printsOutput(step) || files.isOverlaid(source)) return;
    this.#before = attempt(() => Deno.readFileSync(source));
  }

  /** If the commands printed nothing and the source has changed, puts it back and says so. */
  restore(product: Uint8Array | undefined): Problem | undefined {
    const before = this.#before;
    if (!before || product?.length !== 0) return undefined;
    const source = this.step.source!;
    const after = attempt(() => Deno.readFileSync(source));
    if (!after || after.length === before.length && after.every((byte, i) => byte === before[i])) {
      return undefined;
    }
    // It could also be the user who saved it just then, so neither text is thrown away.
    const place = after.length > 0 ? freePlaceBeside(source) : undefined;
    if (place) Deno.writeFileSync(place, after);
    Deno.writeFileSync(source, before);
    this.files.refresh(source);
    return {
      message: "the command wrote over this file, and printed nothing",
      origin: { file: source },
      notes: [
        `$ ${commandLine(this.step.commands[0].parts)}`,
        `The file has been put back${place ? `, and what was written is in ${place}` : ""}.`,
        "The command must print its result. Remove any other file's name from its words.",
      ],
    };
  }
}
