// What a real `bld` and its commands did to files, as strace saw it.

import type { Project } from "../project.ts";
import { BLD } from "../project.ts";
import { assertEquals } from "../deps.ts";

export interface Command {
  words: string[];
  /** The real paths of the files that it and its children opened to read, and did not write. */
  read: Set<string>;
}

export interface Trace {
  /** Those that `bld` itself started. */
  commands: Command[];
  /** The paths that any process removed, replaced or opened for writing, and did not move aside. */
  destroyed: Set<string>;
}

const CALLS =
  "execve,clone,clone3,fork,vfork,open,openat,creat,unlink,unlinkat,rename,renameat,renameat2";

export async function traceBuild(project: Project, ...args: string[]): Promise<Trace> {
  // Each process and thread has a log of its own, named by its number, so that no line is broken.
  const logs = Deno.makeTempDirSync({ dir: project.top });
  const strace = [
    "strace",
    "-ff",
    "--seccomp-bpf",
    "-z",
    "-y",
    "-s",
    "9999",
    "-e",
    `trace=${CALLS}`,
  ];
  const { code, output } = await project.run([
    ...strace,
    "-o",
    `${logs}/log`,
    ...BLD,
    "build",
    ...args,
  ]);
  assertEquals(code, 0, output);
  const calls = [...Deno.readDirSync(logs)].flatMap((log) =>
    project.read(`${logs}/${log.name}`).split("\n").flatMap((line) => {
      const [, name, given, result] = /^(\w+)\((.*)\) += (.*)$/.exec(line) ?? [];
      return name ? { pid: log.name.split(".")[1], name, given, result } : [];
    })
  );
  return { commands: findCommands(calls), destroyed: findDestroyed(calls) };
}

const stringsIn = (text: string) => text.match(/"(?:\\.|[^"\\])*"/g)?.map(JSON.parse) ?? [];
const openedBy = ({ result }) => /^\d+<(.*)>$/.exec(result)?.[1];
const isForWriting = ({ name, given }) => name === "creat" || /O_WRONLY|O_RDWR/.test(given);

function findCommands(calls): Command[] {
  const starts = calls.filter(({ name }) => /clone|fork/.test(name));
  const parents = new Map(starts.map(({ pid, result }) => [result, pid]));
  const threads = new Set(
    starts.filter(({ given }) => /CLONE_THREAD/.test(given)).map(({ result }) => result),
  );
  /** The oldest process, other than `bld` and its threads, from which this one comes. */
  const eldest = (pid: string) => {
    let found;
    for (let at = pid; parents.has(at); at = parents.get(at)) if (!threads.has(at)) found = at;
    return found;
  };
  return [...Map.groupBy(calls, ({ pid }) => eldest(pid))].filter(([pid]) => pid).map(
    ([pid, own]) => {
      const { given } = own.find((call) => call.pid === pid && call.name === "execve");
      const opens = own.filter((call) => openedBy(call) && !/O_DIRECTORY/.test(call.given));
      const written = new Set(opens.filter(isForWriting).map(openedBy));
      return {
        words: stringsIn(given).slice(1),
        read: new Set(opens.map(openedBy)).difference(written),
      };
    },
  );
}

function findDestroyed(calls): Set<string> {
  const destroyed = new Set<string>();
  const movedAside = new Set<string>();
  for (const call of calls) {
    const paths = stringsIn(call.given);
    if (call.name.startsWith("rename") && paths[1].includes("/.bld-kept/")) {
      movedAside.add(paths[0]);
    } else if (/^(unlink|rename)/.test(call.name)) paths.forEach((path) => destroyed.add(path));
    else if (openedBy(call) && isForWriting(call)) destroyed.add(openedBy(call));
  }
  return destroyed.difference(movedAside);
}
