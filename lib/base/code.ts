// Tells this copy of `bld` from any other, so that nothing that was remembered outlives the code that
// worked it out. No one has to raise a number: the identity comes from the code itself.
//
// A bundle carries its own digest. Otherwise the code is known by the stamps of its files. Listing
// those costs as much again as looking at them, so a build checks the list that the last one stored.
// That is enough, since a new file has no effect until an old one is changed to import it.

import { digestText } from "./digest.ts";
import { dirname } from "./path.ts";
import { readStatus } from "./stamp.ts";
import { VERSION } from "./version.ts";

/** Bundling replaces this text by the digest of the bundle, from which the binaries are made too. */
const BUNDLE_DIGEST = "@BUNDLE_DIGEST@";
const IS_BUNDLE = !BUNDLE_DIGEST.startsWith("@");
/** The folders of `lib` that work out nothing that is remembered. */
const OF_THE_SURFACE = new Set(["commands", "report", "makefile"]);

export type CodeStamps = readonly (readonly [path: string, stamp: string])[];

/** They are taken once, since a process goes on running the code that it started with. */
let ownStamps: CodeStamps | undefined;

/** The name of a format that only this copy reads, and with `stamps` only while they hold. */
export function formatOfThisCode(name: string, stamps: CodeStamps = []): string {
  const identity = IS_BUNDLE ? BUNDLE_DIGEST : digestText(`${import.meta.url} ${stamps.join()}`);
  return `${name}-${VERSION}-${identity}`;
}

export function stampCode(): CodeStamps {
  return ownStamps ??= listCode().map((path) => [path, readSizeAndDate(path)]);
}

/** Tells whether stamps that this copy has stored still hold. */
export function confirmCode(stamps: CodeStamps): boolean {
  if (ownStamps) return ownStamps === stamps || ownStamps.join() === stamps.join();
  const holds = stamps.every(([path, stamp]) => readSizeAndDate(path) === stamp);
  if (holds) ownStamps = stamps;
  return holds;
}

function listCode(): string[] {
  if (IS_BUNDLE) return [];
  const url = new URL(import.meta.url);
  try {
    if (Deno.build.standalone) return [Deno.execPath()];
    if (url.protocol !== "file:") return [downloadFolder(url)];
    const thisFile = decodeURIComponent(url.pathname);
    // Someone may have bundled `bld` into a program of their own.
    return thisFile.endsWith("/lib/base/code.ts")
      ? listSources(dirname(dirname(thisFile)))
      : [thisFile];
  } catch {
    // Without permission to look, the release and the address are all there is to go by.
    return [];
  }
}

function listSources(lib: string): string[] {
  const sources: string[] = [];
  const folders = [lib];
  for (const folder of folders) {
    for (const { name, isDirectory } of Deno.readDirSync(folder)) {
      if (folder === lib && OF_THE_SURFACE.has(name)) continue;
      if (isDirectory) folders.push(`${folder}/${name}`);
      else if (name.endsWith(".ts")) sources.push(`${folder}/${name}`);
    }
  }
  return sources.sort();
}

/** Where Deno keeps what it has fetched from a host. Its date changes with each `--reload`. */
function downloadFolder({ protocol, hostname, port }: URL): string {
  const home = Deno.env.get("HOME");
  const usual = Deno.build.os === "darwin"
    ? `${home}/Library/Caches`
    : Deno.env.get("XDG_CACHE_HOME") ?? `${home}/.cache`;
  const cache = Deno.env.get("DENO_DIR") ?? `${usual}/deno`;
  return `${cache}/remote/${protocol.slice(0, -1)}/${hostname}${port && `_PORT${port}`}`;
}

function readSizeAndDate(path: string): string {
  try {
    const status = readStatus(path);
    return `${status?.size} ${status?.modified}`;
  } catch {
    return "";
  }
}
