// Has compilers pre-process sources with `-E`, several at once.

import { toByteString } from "../base/bytes.ts";
import { digestText } from "../base/digest.ts";
import { attempt, remove } from "../base/disk.ts";
import { looseWords, quote } from "../base/shell.ts";
import type { CompilerFamily } from "./compilers.ts";
import type { Environment } from "./environment.ts";

export interface ExpansionRequest {
  /** Shell text that prints the pre-processed source. */
  readonly command: string;
  readonly cwd: string;
}

export interface ExpansionOptions {
  readonly shell: string;
  readonly env: Environment;
  readonly jobs: number;
  /** A folder for the script and the outputs. */
  readonly scratch: string;
}

/** The end of a command that prints `source` pre-processed. It may write a file in `scratch`. */
export function preprocessOnly(family: CompilerFamily, source: string, scratch: string): string {
  if (!family.preprocessToFile) return `-E ${quote(source)}`;
  const output = quote(`${scratch}/${digestText(source)}.f90`);
  return `${family.preprocessToFile} ${quote(source)} -o ${output} >/dev/null && cat ${output}`;
}

/** An output may be megabytes long, so no more than this many for each job lie on disk at once. */
const BATCH_PER_JOB = 16;

export function batchSize(jobs: number): number {
  return BATCH_PER_JOB * jobs;
}

/**
 * Yields what each command printed, one byte to a character, or undefined if it failed. It ends
 * early if the commands are interrupted.
 */
export function* runExpansions(
  requests: readonly ExpansionRequest[],
  options: ExpansionOptions,
): Generator<string | undefined> {
  const size = batchSize(options.jobs);
  for (let start = 0; start < requests.length; start += size) {
    const batch = requests.slice(start, start + size);
    if (!runBatch(batch, options)) return;
    for (const i of batch.keys()) {
      const path = `${options.scratch}/${i}`;
      const output = attempt(() => toByteString(Deno.readFileSync(path)));
      remove(path);
      yield output;
    }
  }
}

/**
 * Planning is not asynchronous, so one shell starts all the commands, in a lane for each job. Tells
 * whether that shell came to its end. If it was killed, any output may be cut short.
 */
function runBatch(
  requests: readonly ExpansionRequest[],
  { shell, env, jobs, scratch }: ExpansionOptions,
): boolean {
  const lines = requests.map(({ command, cwd }, i) => {
    const output = quote(`${scratch}/${i}`);
    return `(cd ${quote(cwd)} && ${command}\n) >${output} || rm -f ${output}\n`;
  });
  const lanes = [...Map.groupBy(lines, (_, i) => i % jobs).values()];
  const script = `${scratch}/script`;
  const done = `${scratch}/done`;
  const started = lanes.map((lane) => `{\n${lane.join("")}} &\n`).join("");
  Deno.writeTextFileSync(script, `${started}wait\n: >${quote(done)}\n`);
  const [program, ...args] = [...looseWords(shell), script];
  const streams = { stdin: "null", stdout: "null", stderr: "null" } as const;
  attempt(() => new Deno.Command(program, { args, env, clearEnv: true, ...streams }).outputSync());
  return remove(done);
}
