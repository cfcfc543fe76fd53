// Tells this copy of `bld` from any other, so that nothing that was remembered outlives the code that
// worked it out. No one has to raise a number: the identity comes from the code itself.

import { digestText } from "./digest.ts";
import { dirname } from "./path.ts";
import { VERSION } from "./version.ts";

/** Bundling replaces this text by the digest of the bundle, from which the binaries are made too. */
const BUNDLE_DIGEST = "@BUNDLE_DIGEST@";

let identity: string | undefined;

/** The name of the format of something that only this very code may read back. */
export function formatOfThisCode(name: string): string {
  identity ??= BUNDLE_DIGEST.startsWith("@") ? stampCode() : BUNDLE_DIGEST;
  return `${name}-${VERSION}-${identity}`;
}

function stampCode(): string {
  const url = new URL(import.meta.url);
  const stamps = [url.href];
  try {
    if (Deno.build.standalone) stamps.push(stamp(Deno.execPath()));
    else if (url.protocol !== "file:") stamps.push(stamp(downloadFolder(url)));
    else stampSources(decodeURIComponent(url.pathname), stamps);
  } catch {
    // Without permission to look, the release and the address are all there is to go by.
  }
  return digestText(stamps.join("\n"));
}

/** Stamps all of `lib`, or only this file if someone has bundled `bld` into a program of their own. */
function stampSources(thisFile: string, stamps: string[]): void {
  stamps.push(stamp(thisFile));
  const folders = thisFile.endsWith("/lib/base/code.ts") ? [dirname(dirname(thisFile))] : [];
  for (const folder of folders) {
    for (const { name, isDirectory } of Deno.readDirSync(folder)) {
      if (isDirectory) folders.push(`${folder}/${name}`);
      else if (name.endsWith(".ts")) stamps.push(stamp(`${folder}/${name}`));
    }
  }
}

/** Where Deno keeps what it has fetched from a host. Its date changes with each `--reload`. */
function downloadFolder({ protocol, hostname, port }: URL): string {
  const home = Deno.env.get("HOME");
  const usual = Deno.build.os === "darwin" ? `${home}/Library/Caches` : `${home}/.cache`;
  const cache = Deno.env.get("DENO_DIR") ?? `${Deno.env.get("XDG_CACHE_HOME") ?? usual}/deno`;
  return `${cache}/remote/${protocol.slice(0, -1)}/${hostname}${port && `_PORT${port}`}`;
}

function stamp(path: string): string {
  const { size, mtime } = Deno.statSync(path);
  return `${size} ${mtime?.getTime()}`;
}
