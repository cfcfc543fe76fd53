// The floor: a script that replays bld's own commands, two at a time, with no build tool.

import { writeAtomically } from "../../lib/base/disk.ts";
import { joinWords, quote } from "../../lib/base/shell.ts";
import { previewOf } from "../../lib/driver/preview.ts";
import { loadConfig } from "../../lib/config/load.ts";
import { dirname } from "../../lib/base/path.ts";
import type { Step } from "../../lib/plan/plan.ts";
import { commandLine } from "../../lib/tools/command.ts";

/** Of two compiles this far apart in the queue, the first has ended when the second starts. */
const SAFE_DISTANCE = 12;

/** Writes `floor.sh`. Objects and module files stay in `tmp`, so nothing is moved or checked. */
export async function writeFloor(root: string): Promise<void> {
  const { plan } = await previewOf(await loadConfig(root));
  const steps = Map.groupBy(plan.steps.values(), (step) => step.kind);
  const { tmp, inc, obj, lib, bin } = plan.folders;
  const lineOf = ({ commands: [{ cwd, parts }] }: Step) =>
    `cd ${quote(cwd)}; ${commandLine(parts)}`;

  const preprocessing = steps.get("preprocess")!;
  const halves = [0, 1].map((half) =>
    preprocessing.filter((_, i) => i % 2 === half).map((step) =>
      `${lineOf(step)} > ${quote(step.output)}`
    )
  );
  const [link] = steps.get("link")!;
  // A long list of members reaches the archiver in a file.
  for (const { output, content } of steps.get("write") ?? []) writeAtomically(output, content!);
  writeAtomically(
    `${root}/floor.sh`,
    [
      "set -e",
      `mkdir -p ${
        joinWords([
          tmp,
          inc,
          lib,
          bin,
          ...new Set(preprocessing.map((step) => dirname(step.output))),
        ])
      }`,
      `ln -s ${joinWords([tmp, obj])}`,
      `cp ${joinWords([...steps.get("copy")!.map((step) => step.source!), inc])}`,
      ...halves.map((lines) => `{\n${lines.join("\n")}\n} &`),
      "wait",
      `cd ${quote(tmp)}`,
      ...queues(steps.get("compile")!).map((queue) => {
        const lines = queue.map(({ commands: [{ parts }] }) => commandLine(parts.slice(1)));
        return `xargs -P 2 -L 1 gfortran <<'END'\n${lines.join("\n")}\nEND`;
      }),
      ...link.commands.map((command) => lineOf({ ...link, commands: [command] })),
      `mv ${joinWords([link.tempOutput!, link.output])}\n`,
    ].join("\n"),
  );
}

/** The compiles by layer, in as few queues as keep each one well behind the modules that it uses. */
function queues(compiles: readonly Step[]): Step[][] {
  const depths = new Map<string, number>();
  for (const { output, uses } of compiles) {
    depths.set(output, 1 + Math.max(0, ...uses.map((use) => depths.get(use.step)!)));
  }
  const depth = (step: Step) => depths.get(step.output)!;
  const all: Step[][] = [[]];
  for (
    const step of compiles.toSorted((a, b) => depth(a) - depth(b) || (a.output < b.output ? -1 : 1))
  ) {
    const recent = all.at(-1)!.slice(-SAFE_DISTANCE);
    if (step.uses.some((use) => recent.some(({ output }) => output === use.step))) all.push([]);
    all.at(-1)!.push(step);
  }
  return all;
}
