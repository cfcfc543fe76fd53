// A scratch folder of files, and the ways that these tests read a configuration in it.

import { toText } from "../../lib/base/bytes.ts";
import { dirname } from "../../lib/base/path.ts";
import { BldError, locationPrefix, type Problem } from "../../lib/base/problem.ts";
import { loadConfig, type LoadOptions } from "../../lib/config/load.ts";
import { callMain, type Ended } from "../caller.ts";
import { assertMatch, assertRejects } from "../deps.ts";

const ENV = { NO_COLOR: "1", FC: "" };

function readable({ code, stdout, stderr }: Ended) {
  return { code, out: toText(stdout), err: toText(stderr) };
}

export class Folder {
  readonly path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "bld-config-" }));
  warnings: string[] = [];

  constructor(files: Record<string, string | Uint8Array> = {}) {
    this.write(files);
  }

  write(files: Record<string, string | Uint8Array>): void {
    for (const [name, content] of Object.entries(files)) {
      Deno.mkdirSync(dirname(`${this.path}/${name}`), { recursive: true });
      const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
      Deno.writeFileSync(`${this.path}/${name}`, bytes);
    }
  }

  read(name: string): string {
    return Deno.readTextFileSync(`${this.path}/${name}`);
  }

  load(where?: string, options: LoadOptions = {}) {
    this.warnings = [];
    const warn = (problem: Problem) => void this.warnings.push(this.#show(problem));
    return loadConfig(where, { cwd: this.path, env: {}, warn, ...options });
  }

  /** The values by "key" or "key scope", lists joined up, with "@" for this folder. */
  async values(where?: string, options?: LoadOptions): Promise<Record<string, unknown>> {
    const values: Record<string, unknown> = {};
    for (const { key, scope, value } of (await this.load(where, options)).entries) {
      const name = scope ? `${key} ${scope}` : key;
      const short = JSON.parse(JSON.stringify(value).replaceAll(this.path, "@"));
      values[name] = Array.isArray(short) ? [...values[name] as [] ?? [], ...short] : short;
    }
    return values;
  }

  /** Each error as "file:line: message | note | note". */
  async errors(where?: string): Promise<string[]> {
    const error = await assertRejects(() => this.load(where), BldError) as BldError;
    return error.problems.map((problem) => this.#show(problem));
  }

  async refuses(pattern: RegExp, where?: string): Promise<void> {
    assertMatch((await this.errors(where)).join("\n"), pattern);
  }

  async run(program: string, ...args: string[]) {
    return readable(await new Deno.Command(program, { args, cwd: this.path, env: ENV }).output());
  }

  deno(...args: string[]) {
    return this.run(Deno.execPath(), ...args);
  }

  async bld(...args: string[]) {
    const env = { ...Deno.env.toObject(), ...ENV };
    return readable(await callMain(args, { cwd: this.path, env }));
  }

  #show({ origin, message, notes = [] }: Problem): string {
    return [locationPrefix(origin) + message, ...notes].join(" | ").replaceAll(`${this.path}/`, "");
  }

  [Symbol.dispose](): void {
    Deno.removeSync(this.path, { recursive: true });
  }
}

/** A folder whose `bld.cfg` has a root on line 1, and then `text`. */
export function legacy(text: string, files: Record<string, string> = {}): Folder {
  return new Folder({ "bld.cfg": `dest $HERE\n${text}`, ...files });
}
