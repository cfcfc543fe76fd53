// Times whole processes.

import { toText } from "../../lib/base/bytes.ts";

/** As `bld shim` starts it: users' runs do not read this checkout's deno.json. */
export const DENO = [Deno.execPath(), "run", "-A", "--quiet", "--no-config"];
export const BLD = [...DENO, new URL("../../cli.ts", import.meta.url).pathname];

export interface Run {
  readonly seconds: number;
  readonly output: string;
}

/** Runs a command that must succeed. */
export function timed(cwd: string, [program, ...args]: readonly string[]): Run {
  const env = { PWD: cwd, BLD_CACHE_DIR: "", MAKEFLAGS: "" };
  const began = performance.now();
  const { success, stdout, stderr } = new Deno.Command(program, { args, cwd, env }).outputSync();
  const seconds = (performance.now() - began) / 1000;
  const output = toText(stdout) + toText(stderr);
  if (!success) {
    throw new Error(`${program} ${args.join(" ")} failed in ${cwd}:\n${output.slice(-2000)}`);
  }
  return { seconds, output };
}

/** The same under GNU time, with the peak memory of the largest process, in MB. */
export function weighed(cwd: string, command: readonly string[]): Run & { megabytes: number } {
  const run = timed(cwd, ["time", "-f", "peak=%M", ...command]);
  return { ...run, megabytes: Number(/peak=(\d+)\s*$/.exec(run.output)?.[1]) * 1024 / 1e6 };
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Long enough for FCM, which compares whole seconds, and for bld to trust a file's stamp. */
export function settle(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 2100));
}

export function table(rows: readonly (readonly string[])[]): string {
  const lines = [rows[0], rows[0].map(() => "---"), ...rows.slice(1)];
  return `${lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n")}\n`;
}
