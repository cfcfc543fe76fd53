// Runs commands, without a shell where none is needed, and stops them with all that they started.

import { attempt, succeeds } from "../base/disk.ts";
import { looseWords, splitWords } from "../base/shell.ts";
import { pause } from "./pause.ts";

/** How long a stopped command has to end by itself, and so to cancel a job step. */
const GRACE_MS = 3000;
/** Once a command has ended, its output is read for so many more turns of this length at most. */
const LINGER = { turns: 8, ms: 25 };

export interface ProcessOptions {
  readonly cwd: string;
  readonly env: Readonly<Record<string, string>>;
  readonly shell: string;
  /** Words to put before the command, such as those of `srun`. */
  readonly launcher?: readonly string[];
  readonly signal: AbortSignal;
  /** Where the output goes. Without them it goes where this process's does. */
  readonly stdout?: (chunk: Uint8Array) => void;
  readonly stderr?: (chunk: Uint8Array) => void;
}

export async function runCommand(
  line: string,
  options: ProcessOptions,
): Promise<Deno.CommandStatus> {
  const words = /^\w+=/.test(line) ? undefined : splitWords(line);
  // A shell can also run a script that has no #! line, and explains what it cannot run.
  const child = words?.length && attempt(() => spawn(words, options)) ||
    spawn([...looseWords(options.shell), "-c", line], options);
  const stopped = Promise.withResolvers<void>();
  const over = new AbortController();
  const stop = () => stopped.resolve(stopTree(child.pid));
  options.signal.addEventListener("abort", stop);
  if (options.signal.aborted) stop();
  try {
    const reading = Promise.all([
      options.stdout && drain(child.stdout, options.stdout, over.signal),
      options.stderr && drain(child.stderr, options.stderr, over.signal),
    ]);
    const lingering = child.status.then(() => linger(over.signal));
    await Promise.race([reading, stopped.promise, lingering]);
  } catch (error) {
    await stopTree(child.pid);
    throw error;
  } finally {
    over.abort();
    await child.status;
    child.unref();
    options.signal.removeEventListener("abort", stop);
    if (options.signal.aborted) await stopped.promise;
  }
  return child.status;
}

function spawn(words: readonly string[], options: ProcessOptions): Deno.ChildProcess {
  const [program, ...args] = [...options.launcher ?? [], ...words];
  return new Deno.Command(program, {
    args,
    cwd: options.cwd,
    env: { ...options.env, PWD: options.cwd },
    clearEnv: true,
    stdin: "null",
    stdout: options.stdout ? "piped" : "inherit",
    stderr: options.stderr ? "piped" : "inherit",
  }).spawn();
}

/** Reads to the end, but drops what comes after `over`: a closed pipe would kill the writer. */
async function drain(
  stream: ReadableStream<Uint8Array>,
  take: (chunk: Uint8Array) => void,
  over: AbortSignal,
): Promise<void> {
  for await (const chunk of stream) if (!over.aborted) take(chunk);
}

/**
 * A daemon that a command started keeps the pipes open, so their end cannot be awaited. They hold
 * little by now. Several turns let that be read even if other work takes up the time of one.
 */
async function linger(over: AbortSignal): Promise<void> {
  for (let turn = 0; turn < LINGER.turns && !over.aborted; turn++) await pause(LINGER.ms, over);
}

/** Children share this process's group, so that the terminal's keys reach them: find them one by one. */
export async function stopTree(pid: number): Promise<void> {
  let alive = sendSignal(descendants(pid), "SIGTERM");
  for (const deadline = Date.now() + GRACE_MS; alive.length > 0 && Date.now() < deadline;) {
    await pause(20);
    const running = readParents();
    alive = sendSignal(alive, 0).filter((other) => running.size === 0 || running.has(other));
  }
  sendSignal(alive.flatMap(descendants), "SIGKILL");
}

/** Returns the processes that it reached. */
function sendSignal(pids: readonly number[], signal: Deno.Signal | 0): number[] {
  const reached: number[] = [];
  for (const pid of pids) if (succeeds(() => Deno.kill(pid, signal))) reached.push(pid);
  return reached;
}

function descendants(pid: number): number[] {
  const children = Map.groupBy(readParents(), ([, parent]) => parent);
  const found = [pid];
  for (const parent of found) found.push(...(children.get(parent) ?? []).map(([child]) => child));
  return found;
}

/** The parent of each running process; empty if the system does not tell. */
function readParents(): Map<number, number> {
  const parents = new Map<number, number>();
  for (const row of listProcesses()) {
    const [pid, state, parent] = row.trim().split(/\s+/);
    if (state && !state.startsWith("Z")) parents.set(Number(pid), Number(parent));
  }
  return parents;
}

/** For each process, a line that opens with its number, its state and its parent's number. */
function listProcesses(): string[] {
  try {
    const pids = [...Deno.readDirSync("/proc")].filter(({ name }) => /^\d+$/.test(name));
    const rows = pids.map(({ name }) => attempt(() => Deno.readTextFileSync(`/proc/${name}/stat`)));
    return rows.map((row) => row?.replace(/\(.*\)/s, "") ?? "");
  } catch {
    const args = ["-A", "-o", "pid=", "-o", "state=", "-o", "ppid="];
    const listing = attempt(() => new Deno.Command("ps", { args }).outputSync().stdout);
    return new TextDecoder().decode(listing).split("\n");
  }
}
