// The end-to-end tests' stage: a throw-away project, and the real `bld` run on it as a user would.
//
// Starting Deno costs more than a small build does, so `bld` runs in the test's own process. A test
// of signals, terminals, inherited streams or `Deno.env` starts a real one with `run([...BLD])`.

import { toText } from "../lib/base/bytes.ts";
import { attempt } from "../lib/base/disk.ts";
import { BldError } from "../lib/base/problem.ts";
import {
  assertEquals,
  assertMatch,
  assertNotEquals,
  assertNotMatch,
  assertRejects,
} from "./deps.ts";
import { callMain, type Ended } from "./caller.ts";
import { type Planned, type PlanningOptions, planProject, wordProblems } from "./planned.ts";

export const CHECKOUT = decodeURIComponent(new URL("..", import.meta.url).pathname).slice(0, -1);
export const BLD = [Deno.execPath(), "run", "-A", "--quiet", `${CHECKOUT}/cli.ts`];

/** Every project's configuration starts so. `spy` notes each command before it runs it. */
const PREAMBLE = `dir::root $HERE
tool::fc spy gfortran
tool::cc spy gcc
tool::ld gfortran
`;
const SPY = `#!/bin/sh\nprintf '%s\\n' "$*" >> "\${0%/*}/commands"\nexec "$@"\n`;

const OWN_ENV = Deno.env.toObject();
/** These act on the process that they are set for, so `bld` then needs one of its own. */
const PROCESS_VARIABLES = ["LD_PRELOAD", "TMPDIR"];
/** The one hands its process's streams and signals on, and the other names its process's script. */
const PROCESS_COMMANDS = ["run", "shim"];

export interface Ran {
  code: number;
  stdout: string;
  /** Both streams. */
  output: string;
  /** The commands that went through `spy`. */
  commands: string[];
  /** The names of the sources that were compiled, sorted, without folder or extension. */
  compiled: string[];
}

export class Project {
  /** Holds the project, and beside it the tools that are first on its `PATH`. */
  readonly top = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "bld-test-" }));
  readonly root = `${this.top}/project`;
  readonly env: Record<string, string> = {
    PATH: `${this.top}/tools:${Deno.env.get("PATH")}`,
    NO_COLOR: "1",
    BLD_CACHE_DIR: "",
    MAKEFLAGS: "",
    FCM_VERBOSE: "",
  };

  /** Whether one of its scripts signals the process that runs it, which must not be the test's. */
  #signalsParent = false;

  /** `options` go to every `bld build`. */
  constructor(private readonly options: string[] = []) {
    this.write({ "../tools/spy": SPY, "preamble.cfg": PREAMBLE });
    this.configure("");
  }

  path(name: string): string {
    return name.startsWith("/") ? name : `${this.root}/${name}`;
  }

  /** Writes files. Text loses its common indentation, and a script becomes executable. */
  write(files: Record<string, string | Uint8Array>): this {
    for (const [name, content] of Object.entries(files)) {
      const path = this.path(name);
      Deno.mkdirSync(path.slice(0, path.lastIndexOf("/")), { recursive: true });
      const text = typeof content === "string" ? dedent(content) : undefined;
      if (text === undefined) Deno.writeFileSync(path, content as Uint8Array);
      else Deno.writeTextFileSync(path, text);
      if (text?.startsWith("#!")) Deno.chmodSync(path, 0o755);
      if (/\bkill\b.*\$PPID/.test(text ?? "")) this.#signalsParent = true;
    }
    return this;
  }

  /** Writes a `bld.cfg` of the preamble and these lines, which start at line 2. */
  configure(lines: string): this {
    return this.write({ "bld.cfg": `inc preamble.cfg\n${dedent(lines)}` });
  }

  read(name: string): string {
    return Deno.readTextFileSync(this.path(name));
  }

  edit(name: string, from: string, to: string): this {
    const before = this.read(name);
    assertNotEquals(before.indexOf(from), -1, `${name} has no '${from}'`);
    Deno.writeTextFileSync(this.path(name), before.replace(from, () => to));
    return this;
  }

  remove(name: string): this {
    Deno.removeSync(this.path(name), { recursive: true });
    return this;
  }

  has(name: string): boolean {
    try {
      return Boolean(Deno.lstatSync(this.path(name)));
    } catch {
      return false;
    }
  }

  /** Starts a command in the project, or in the folder `cwd` of it. */
  spawn([program, ...args]: string[], cwd = ""): Deno.ChildProcess {
    return new Deno.Command(program, {
      args,
      ...this.surroundings(cwd),
      stdin: "null",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
  }

  /** The working folder and environment of a command that is run in the project's `folder`. */
  surroundings(folder = ""): { cwd: string; env: Record<string, string> } {
    const path = folder ? this.path(folder) : this.root;
    return { cwd: Deno.realPathSync(path), env: { ...OWN_ENV, ...this.env, PWD: path } };
  }

  /** Runs a command in a process of its own. */
  run(command: string[], cwd = ""): Promise<Ran> {
    return this.#watch(() => this.spawn(command, cwd).output());
  }

  async #watch(action: () => Promise<Ended>): Promise<Ran> {
    const log = `${this.top}/tools/commands`;
    Deno.writeTextFileSync(log, "");
    const ended = await action();
    const stdout = toText(ended.stdout);
    const output = stdout + toText(ended.stderr);
    const commands = Deno.readTextFileSync(log).split("\n")
      .filter((line) => line && !line.includes("bld_probe"));
    const compiled = commands.filter((line) => / -c( |$)/.test(line))
      .map((line) => line.replace(/^.*\/|\.\w+$/g, "")).sort();
    return { code: ended.code, stdout, output, commands, compiled };
  }

  /** Runs shell text that must succeed, and returns what it prints, with blanks folded. */
  async sh(script: string): Promise<string> {
    const { code, stdout, output } = await this.run(["sh", "-ec", script]);
    assertEquals(code, 0, output);
    return stdout.trim().replace(/\s+/g, " ");
  }

  /** Runs `bld`, which may fail but must not crash. */
  bld(...args: string[]): Promise<Ran> {
    return this.bldIn("", ...args);
  }

  /** The same, in a folder of the project. */
  async bldIn(folder: string, ...args: string[]): Promise<Ran> {
    const needsProcess = this.#signalsParent || PROCESS_COMMANDS.includes(args[0]) ||
      PROCESS_VARIABLES.some((name) => name in this.env);
    const ran = needsProcess
      ? await this.run([...BLD, ...args], folder)
      : await this.#watch(() => callMain(args, this.surroundings(folder)));
    assertNotMatch(ran.output, /Uncaught|^\s+at .*\.ts:\d+/m);
    return ran;
  }

  /** Runs a build that must succeed. */
  async build(...args: string[]): Promise<Ran> {
    const ran = await this.bld("build", ...this.options, ...args);
    assertEquals(ran.code, 0, ran.output);
    return ran;
  }

  /** Runs a build that must fail, and say all of `expected`. */
  async fail(expected: RegExp | RegExp[], ...args: string[]): Promise<Ran> {
    const ran = await this.bld("build", ...this.options, ...args);
    assertNotEquals(ran.code, 0, ran.output);
    for (const pattern of [expected].flat()) assertMatch(ran.output, pattern);
    return ran;
  }

  /** Plans a build that must be possible. Nothing is compiled, and nothing is written. */
  plan(options: PlanningOptions = {}): Promise<Planned> {
    return planProject(this.surroundings(), options);
  }

  /** Plans a build that must be refused, in words that match all of `expected`. */
  async refuse(expected: RegExp | RegExp[], options: PlanningOptions = {}): Promise<string> {
    const error = await assertRejects(() => this.plan(options), BldError);
    const text = wordProblems(error.problems, this.root, "error");
    for (const pattern of [expected].flat()) assertMatch(text, pattern);
    return text;
  }

  [Symbol.dispose](): void {
    const removeAll = () => Deno.removeSync(this.top, { recursive: true });
    attempt(removeAll);
    if (!this.has(this.top)) return;
    new Deno.Command("chmod", { args: ["-R", "u+rwX", this.top], stderr: "null" }).outputSync();
    removeAll();
  }
}

function dedent(text: string): string {
  const indent = /^\n( *)/.exec(text)?.[1];
  const lines = indent === undefined
    ? text
    : text.slice(1).replace(new RegExp(`^${indent}`, "gm"), "");
  return `${lines.trimEnd()}\n`;
}

/** A test on a new project. */
export function scenario(name: string, body: (project: Project) => Promise<void>): void {
  Deno.test(name, async () => {
    using project = new Project();
    await body(project);
  });
}

/** The same, once with each back end. */
export function bothBackEnds(name: string, body: (project: Project) => Promise<void>): void {
  for (const executor of ["direct", "make"]) {
    Deno.test(`${name} (${executor})`, async () => {
      using project = new Project(["--executor", executor]);
      await body(project);
    });
  }
}

/** A module with one integer constant, which has the module's name and a `k` before it. */
export function module(name: string, value: number | string, ...uses: string[]): string {
  const lines = uses.map((used) => `  use ${used}\n`).join("");
  return `module ${name}\n${lines}  integer, parameter :: k${name} = ${value}\nend module\n`;
}

/** A program that prints an expression. */
export function program(name: string, expression: number | string, ...uses: string[]): string {
  const lines = uses.map((used) => `  use ${used}\n`).join("");
  return `program ${name}\n${lines}  print *, ${expression}\nend program\n`;
}
