// Runs a tool only to hear what it says, with a temporary folder for whatever it writes.

import { toText } from "../../base/bytes.ts";
import { attempt, discardFolder, makeScratchFolder, remove } from "../../base/disk.ts";
import { looseWords, quote } from "../../base/shell.ts";
import type { Environment } from "../environment.ts";

/** A tool's value, and where it runs. */
export interface ToolCall {
  readonly tool: string;
  readonly shell: string;
  readonly cwd: string;
}

const MAX_ANSWER_BYTES = 1 << 23;

export class ProbeFolder implements Disposable {
  /** It is also the tool's `TMPDIR`, so that temporary names can be told from settings. */
  readonly path: string;

  constructor(private readonly call: ToolCall, private readonly env: Environment) {
    this.path = makeScratchFolder(call.cwd);
  }

  /** Puts a file in the folder, and returns its path. */
  write(name: string, text: string): string {
    Deno.writeTextFileSync(`${this.path}/${name}`, text);
    return `${this.path}/${name}`;
  }

  /** Runs the tool with each of these arguments, which are shell text, and returns what it printed. */
  ask(...argumentLists: string[]): string[] {
    attempt(() => this.#command(argumentLists).outputSync());
    return argumentLists.map((_, i) => this.#takeAnswer(i));
  }

  /** The same, but other work may be done meanwhile. */
  async askInBackground(...argumentLists: string[]): Promise<string[]> {
    await attempt(() => this.#command(argumentLists).spawn())?.status;
    return argumentLists.map((_, i) => this.#takeAnswer(i));
  }

  [Symbol.dispose](): void {
    discardFolder(this.path);
  }

  /**
   * One shell runs them all at once. The answers go to files, because a pipe would not end while a
   * daemon that the tool starts has it open.
   */
  #command(argumentLists: readonly string[]): Deno.Command {
    const { tool, shell, cwd } = this.call;
    const [program, ...options] = looseWords(shell);
    const runs = argumentLists.map((args, i) =>
      `{ ${tool} ${args}\n} > ${quote(this.#answerPath(i))} 2>&1`
    );
    return new Deno.Command(program, {
      args: [...options, "-c", `${runs.join(" &\n")}\nwait`],
      cwd: attempt(() => Deno.statSync(cwd)) ? cwd : "/",
      env: { ...this.env, LC_ALL: "C", TMPDIR: this.path },
      clearEnv: true,
      stdin: "null",
      stdout: "null",
      stderr: "null",
    });
  }

  #answerPath(index: number): string {
    return `${this.path}/answer-${index}`;
  }

  #takeAnswer(index: number): string {
    const path = this.#answerPath(index);
    const size = attempt(() => Deno.statSync(path).size);
    if (size === undefined) return "";
    if (size > MAX_ANSWER_BYTES) Deno.truncateSync(path, MAX_ANSWER_BYTES);
    const answer = toText(Deno.readFileSync(path)).trim();
    remove(path);
    return answer;
  }
}
