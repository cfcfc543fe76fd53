// Holds a build in the middle of a compile, for as long as a test needs.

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

export interface Held {
  readonly build: Deno.ChildProcess;
  /** The waiting command and its child. */
  readonly pids: readonly number[];
  /** Waits for the build to end. */
  ended(): Promise<{ code: number; output: string }>;
  /** Lets the command go on, and waits for the build to end. */
  release(): Promise<{ code: number; output: string }>;
}

/** Starts a build, and resolves when the compiler has read `source` but has not yet returned. */
export async function holdAt(project: Project, source: string, ...args: string[]): Promise<Held> {
  project.write({ "../hold": source });
  const build = project.spawn([...BLD, "build", "-j1", ...args]);
  let over = false;
  const result = build.output().then(({ code, stdout, stderr }) => {
    over = true;
    return { code, output: new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr) };
  });
  await until(() => over || project.has("../hold.pids"));
  if (over) throw new Error(`the build never reached ${source}:\n${(await result).output}`);
  const pids = project.read("../hold.pids").trim().split(" ").map(Number);
  project.remove("../hold.pids");
  return { build, pids, ended: () => result, release: () => (project.remove("../hold"), result) };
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
