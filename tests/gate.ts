// Holds a build in the middle of a compile, for as long as a test needs.

import { toText } from "../lib/base/bytes.ts";
import { BLD, type Project } from "./project.ts";

/** Put before a compiler. It waits after compiling the source that `hold` names. */
const GATE = `#!/bin/sh
"$@" || exit
hold=$(cat "$FCM_ROOTDIR/../hold" 2>/dev/null) || exit 0
case "$*" in *" -c "*"/$hold") ;; *) exit 0;; esac
sh -c 'echo $PPID $$ > "$1.new"; mv "$1.new" "$1.pids"
       while [ -e "$1" ]; do sleep 0.05; done' _ "$FCM_ROOTDIR/../hold"
exit 0
`;

/** Configures the project with gated compilers, and these lines. */
export function gated(project: Project, lines = ""): Project {
  return project.write({ "../tools/gate": GATE })
    .configure(`tool::fc gate spy gfortran\ntool::cc gate spy gcc\n${lines}`);
}

interface Outcome {
  code: number;
  output: string;
}

export interface Held {
  /** The waiting command and its child. */
  readonly pids: readonly number[];
  /** Waits for the build to end. */
  ended(): Promise<Outcome>;
  /** Lets the command go on, and waits for the build to end. */
  release(): Promise<Outcome>;
}

/** Starts a build, and resolves when the compiler has read `source` but has not yet returned. */
export function holdAt(project: Project, source: string, ...args: string[]): Promise<Held> {
  project.write({ "../hold": source });
  return awaitGate(project, source, project.bld("build", "-j1", ...args));
}

/** The same in a process of its own, which can be signalled. */
export async function holdProcessAt(
  project: Project,
  source: string,
  ...args: string[]
): Promise<Held & { readonly build: Deno.ChildProcess }> {
  project.write({ "../hold": source });
  const build = project.spawn([...BLD, "build", "-j1", ...args]);
  const outcome = build.output()
    .then(({ code, stdout, stderr }) => ({ code, output: toText(stdout) + toText(stderr) }));
  return { build, ...await awaitGate(project, source, outcome) };
}

async function awaitGate(project: Project, source: string, build: Promise<Outcome>): Promise<Held> {
  let isOver = false;
  const outcome = build.finally(() => isOver = true);
  await until(() => isOver || project.has("../hold.pids"));
  if (isOver) throw new Error(`the build never reached ${source}:\n${(await outcome).output}`);
  const pids = project.read("../hold.pids").trim().split(" ").map(Number);
  project.remove("../hold.pids");
  function release(): Promise<Outcome> {
    project.remove("../hold");
    return outcome;
  }
  return { pids, ended: () => outcome, release };
}

export async function until(condition: () => boolean): Promise<void> {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 20));
}

/** Whether a process still runs. A zombie does not. */
export function isRunning(pid: number): boolean {
  const args = ["-o", "state=", "-p", String(pid)];
  return /^\s*[^Z\s]/.test(
    new TextDecoder().decode(new Deno.Command("ps", { args }).outputSync().stdout),
  );
}
