// One build at a time in a root. The lock is a file that names its owner, since `flock` cannot be
// relied on across the nodes of a cluster.

import { attempt, remove, tempPathBeside, withFinalPath, writeAtomically } from "../base/disk.ts";
import { BldError } from "../base/problem.ts";

const OWNER = /^host (\S+)\nprocess (\d+)\nstarted (\S*)\n$/;

/** Takes the lock of `root`, and returns the means to give it up. */
export function lock(root: string, ignore: boolean, name: string): Disposable {
  const path = `${root}/${name}`;
  const text = `host ${Deno.hostname()}\nprocess ${Deno.pid}\nstarted ${startOf(Deno.pid) ?? ""}\n`;
  const read = (file: string) => attempt(() => Deno.readTextFileSync(file));
  if (ignore) writeAtomically(path, text);
  else {
    for (let tries = 0; !create(path, text); tries++) {
      const holder = read(path);
      // One that cannot be read has either just been given up, or is someone else's.
      if (holder === undefined && tries < 3) continue;
      if (holder === undefined || !isDead(holder) || tries === 3) throw refusal(path, holder ?? "");
      // Two builds may find it dead at once. The one that moves a live lock aside puts it back.
      const aside = tempPathBeside(path);
      attempt(() => Deno.renameSync(path, aside));
      if (read(aside) !== holder) attempt(() => Deno.linkSync(aside, path));
      remove(aside);
    }
  }
  return { [Symbol.dispose]: () => void (read(path) === text && remove(path)) };
}

/** A hard link makes the lock appear with its text, or not at all. */
function create(path: string, text: string): boolean {
  const draft = tempPathBeside(path);
  try {
    Deno.writeTextFileSync(draft, text);
    Deno.linkSync(draft, path);
    return true;
  } catch (error) {
    // NFS repeats a request whose answer was lost, and then reports that the link already exists.
    if (attempt(() => Deno.statSync(draft).nlink) === 2) return true;
    if (error instanceof Deno.errors.AlreadyExists) return false;
    if (attempt(() => Deno.lstatSync(path))) return false;
    if (!attempt(() => Deno.statSync(draft).size)) throw withFinalPath(error, draft, path);
    // The file system has no hard links.
    Deno.writeTextFileSync(path, text, { createNew: true });
    return true;
  } finally {
    remove(draft);
  }
}

function isDead(holder: string): boolean {
  const [, host, pid, started] = OWNER.exec(holder) ?? [];
  if (host !== Deno.hostname()) return false;
  try {
    Deno.kill(Number(pid), 0);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return true;
  }
  // The number may have passed to another process.
  const now = startOf(Number(pid));
  return started !== "" && now !== undefined && now !== started;
}

/** When a process started, or "ended" for a zombie, where the system tells. */
function startOf(pid: number): string | undefined {
  try {
    const stat = Deno.readTextFileSync(`/proc/${pid}/stat`);
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return fields[0] === "Z" ? "ended" : fields[19];
  } catch {
    return undefined;
  }
}

function refusal(path: string, holder: string): BldError {
  const [, host, pid] = OWNER.exec(holder) ?? [];
  return new BldError([{
    message: `this build is locked by ${
      host ? `process ${pid} on ${host}` : "FCM or another program"
    }`,
    origin: { file: path },
    notes: [
      "Wait for it to end. If it is no longer running, delete the lock or pass --ignore-lock.",
    ],
  }], "build");
}
