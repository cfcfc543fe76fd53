// Measures what a faster linker would save, by linking the slowest program both ways. The results go
// to a temporary folder, and the build's own files stay as they are.

import { attempt, discardFolder, makeScratchFolder } from "../base/disk.ts";
import { basename } from "../base/path.ts";
import { joinWords, looseWords, quote } from "../base/shell.ts";
import type { Plan, Step } from "../plan/plan.ts";
import { commandLine, type StepCommand } from "../tools/command.ts";
import type { Environment } from "../tools/environment.ts";
import { splitAtOperator } from "../tools/flags.ts";
import { duration } from "./style.ts";

/** Options by which a linker writes a second file, which a trial must not touch. */
const WRITES = /(?:^|,)--?(Map|dependency-file|out-implib)\b/;
/** The first run of a linker also loads it from disk. */
const RUNS = 2;

/**
 * A sentence on the link `step`. `fastest` is the same build as it would be planned with the fastest
 * linker, and `remedy` is the setting that asks for that.
 */
export function compareLinkers(
  step: Step,
  fastest: Plan,
  env: Environment,
  remedy: string,
): string {
  const name = basename(step.output);
  const other = fastest.steps.get(step.output) ?? step;
  const [linker, faster] = [step, other].map(linkerOf);
  if (faster === undefined) {
    return `No faster linker was found that works for ${name}. mold and lld are the fastest.`;
  }
  if (faster === linker) return `${name} is linked by ${linker} already.`;

  const [now, then] = [step, other].map((link) => timeLink(link, fastest, env));
  if (now === undefined || then === undefined) {
    return `${faster} may link ${name} faster, but a trial link could not be timed.`;
  }
  const times = `${name} links in ${duration(now)} now, and in ${duration(then)} with ${faster}`;
  return then < now
    ? `${times}, which saves ${duration(now - then)} on each link. ${remedy}`
    : `${times}, so there is nothing to gain.`;
}

function linkerOf({ commands }: Step): string | undefined {
  const line = commandLine(commands[commands.length - 1].parts);
  return [...line.matchAll(/-fuse-ld=([\w.]+)/g)].at(-1)?.[1];
}

/** The shortest time that the step's commands take; undefined if they fail, or would touch the build. */
function timeLink(step: Step, plan: Plan, env: Environment): number | undefined {
  const scratch = makeScratchFolder(plan.folders.tmp);
  try {
    const script = divertStep(step, scratch);
    if (script === undefined) return undefined;
    const [shell, ...options] = looseWords(plan.shell);
    const command = new Deno.Command(shell, {
      args: [...options, `${scratch}/script`],
      env: { ...env, ...plan.environment },
      clearEnv: true,
      stdout: "null",
      stderr: "null",
    });
    Deno.writeTextFileSync(`${scratch}/script`, script);
    let shortest = Infinity;
    for (let run = 0; run < RUNS; run++) {
      const began = performance.now();
      if (!attempt(() => command.outputSync().success)) return undefined;
      shortest = Math.min(shortest, performance.now() - began);
    }
    return shortest;
  } finally {
    discardFolder(scratch);
  }
}

/** Shell text that does the step's work, but puts the program and its archive in `scratch`. */
function divertStep({ commands, tempFiles }: Step, scratch: string): string | undefined {
  const moved = new Map(tempFiles.map((path) => [quote(path), `${scratch}/${basename(path)}`]));
  const archiving = commands.slice(0, -1).map(({ cwd, parts }) => {
    const texts = parts.map(({ text }) => moved.has(text) ? quote(moved.get(text)!) : text);
    return `cd ${quote(cwd)} && ${texts.join(" ")}`;
  });
  const linking = divertLink(commands[commands.length - 1], scratch);
  const clearing = `rm -f ${joinWords([...moved.values(), `${scratch}/out`])}`;
  return linking && [clearing, ...archiving, linking].join(" &&\n");
}

function divertLink(
  { cwd, parts: [tool, ...rest] }: StepCommand,
  scratch: string,
): string | undefined {
  const words = splitAtOperator(commandLine(rest)).own
    .filter((word) => !(word.startsWith("-Wl,") && /[,=].+[,=]./.test(word) && WRITES.test(word)));
  const output = words.indexOf("-o");
  if (output < 0 || words.some((word) => WRITES.test(word))) return undefined;
  const diverted = words.with(output + 1, `${quote(`${scratch}/out`)} ${quote(`-L${scratch}`)}`);
  return `cd ${quote(cwd)} && ${tool.text} ${diverted.join(" ")}`;
}
