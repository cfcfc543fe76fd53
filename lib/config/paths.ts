// Paths as configurations write them: from a home folder, or up through symbolic links.

import { attempt } from "../base/disk.ts";
import { resolve } from "../base/path.ts";

/** Like `resolve`, but `..` after a symbolic link leads where the system would take it. */
export function locate(base: string, path: string): string {
  const whole = `${path.startsWith("/") ? "" : `${base}/`}${path}/`;
  const end = whole.lastIndexOf("/../") + 4;
  if (end >= 4) {
    const climb = whole.slice(0, end);
    const real = realPath(climb);
    if (real && real !== realPath(resolve("/", climb))) return resolve(real, whole.slice(end));
  }
  return resolve(base, path);
}

export function realPath(path: string): string | undefined {
  return path.includes("\0") ? undefined : attempt(() => Deno.realPathSync(path));
}

export function isFolder(path: string): boolean {
  return exists(`${path}/.`);
}

export function exists(path: string): boolean {
  return !path.includes("\0") && attempt(() => Deno.statSync(path)) !== undefined;
}

/** `text` with a leading `~` or `~user` expanded; undefined if there is no such home. */
export function expandHome(text: string, ownHome: string | undefined): string | undefined {
  const match = /^~(\w[\w.-]{0,63})?(?=\/|$)/.exec(text);
  if (!match) return text;
  const home = match[1] ? homeFolder(match[1]) : ownHome;
  return home && home + text.slice(match[0].length);
}

/** Each look-up starts a process, so a file cannot ask for any number of them. */
const MOST_USERS = 100;
const homes = new Map<string, string | undefined>();

function homeFolder(user: string): string | undefined {
  if (!homes.has(user) && homes.size < MOST_USERS) {
    // Clusters keep their users in a directory service, which `getent` asks.
    const ask = () => new Deno.Command("getent", { args: ["passwd", user] }).outputSync().stdout;
    const table = attempt(ask) ?? attempt(() => Deno.readFileSync("/etc/passwd"));
    const rows = new TextDecoder().decode(table).split("\n").map((row) => row.split(":"));
    homes.set(user, rows.find(([name]) => name === user)?.[5]);
  }
  return homes.get(user);
}
