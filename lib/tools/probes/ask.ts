// Runs a tool only to hear what it says, with a temporary folder for whatever it writes.

import { toText } from "../../base/bytes.ts";
import { attempt, makeScratchFolder } from "../../base/disk.ts";
import type { Files } from "../../base/files.ts";
import { looseWords, quote } from "../../base/shell.ts";
import type { Environment } from "../environment.ts";

/** A tool's value, and where it runs. */
export interface Asked {
  readonly tool: string;
  readonly shell: string;
  readonly cwd: string;
  readonly env: Environment;
  readonly files: Files;
}

const MAX_ANSWER_BYTES = 1 << 23;

export class Interview implements Disposable {
  /** It is also the tool's `TMPDIR`, so that temporary names can be told from settings. */
  readonly folder: string;

  constructor(private readonly asked: Asked) {
    this.folder = makeScratchFolder(asked.cwd);
  }

  /** Puts a file in the folder, and returns its path. */
  write(name: string, text: string): string {
    Deno.writeTextFileSync(`${this.folder}/${name}`, text);
    return `${this.folder}/${name}`;
  }

  /** All that the tool prints when it is given these arguments, which are shell text. */
  ask(args: string): string {
    const { tool, shell, cwd, env } = this.asked;
    const [program, ...options] = looseWords(shell);
    // A pipe would not end while a daemon that the tool starts has it open.
    const path = this.write("answer", "");
    attempt(() =>
      new Deno.Command(program, {
        args: [...options, "-c", `{ ${tool} ${args}\n} > ${quote(path)} 2>&1`],
        cwd: attempt(() => Deno.statSync(cwd)) ? cwd : "/",
        env: { ...env, LC_ALL: "C", TMPDIR: this.folder },
        clearEnv: true,
        stdin: "null",
        stdout: "null",
        stderr: "null",
      }).outputSync()
    );
    if (Deno.statSync(path).size > MAX_ANSWER_BYTES) Deno.truncateSync(path, MAX_ANSWER_BYTES);
    const answer = toText(Deno.readFileSync(path)).trim();
    Deno.removeSync(path);
    return answer;
  }

  [Symbol.dispose](): void {
    attempt(() => Deno.removeSync(this.folder, { recursive: true }));
  }
}
