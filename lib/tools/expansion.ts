// Has compilers pre-process sources with `-E`, several at once.

import { toByteString } from "../base/bytes.ts";
import { attempt } from "../base/disk.ts";
import { looseWords, quote } from "../base/shell.ts";
import type { Environment } from "./environment.ts";

export interface ExpansionRequest {
  /** Shell text that prints the pre-processed source. */
  readonly command: string;
  readonly cwd: string;
}

/**
 * What each command printed, one byte to a character; undefined if it failed. Planning is not
 * asynchronous, so one shell starts them all. It leaves its files in `scratch`.
 */
export function runExpansions(
  requests: readonly ExpansionRequest[],
  scratch: string,
  { shell, env, jobs }: { shell: string; env: Environment; jobs: number },
): (string | undefined)[] {
  const lanes = Map.groupBy(requests.entries(), ([i]) => i % jobs);
  const script = [...lanes.values()].map((lane) => {
    const lines = lane.map(([i, { command, cwd }]) => {
      const output = quote(`${scratch}/${i}`);
      return `(cd ${quote(cwd)} && ${command}\n) >${output} || rm -f ${output}\n`;
    });
    return `{\n${lines.join("")}} &\n`;
  });
  Deno.writeTextFileSync(
    `${scratch}/script`,
    `${script.join("")}wait\n: >${quote(`${scratch}/done`)}\n`,
  );
  const [program, ...args] = [...looseWords(shell), `${scratch}/script`];
  const options = {
    args,
    env,
    clearEnv: true,
    stdin: "null",
    stdout: "null",
    stderr: "null",
  } as const;
  attempt(() => new Deno.Command(program, options).outputSync());
  const read = (name: string | number) =>
    attempt(() => toByteString(Deno.readFileSync(`${scratch}/${name}`)));
  // If the shell was killed, any output may be cut short.
  return read("done") === undefined
    ? requests.map(() => undefined)
    : requests.map((_, i) => read(i));
}
