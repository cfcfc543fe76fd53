// Locations as a make writes them: folders, keywords, and URLs of Subversion with their revisions.

import { resolve } from "../../../base/path.ts";
import { LIMITS } from "../../limits.ts";
import { exists, expandHome, locate } from "../../paths.ts";
import { type ConfigReader, quoted, refuse } from "../../reader.ts";
import type { Keywords } from "./keywords.ts";
import type { Subversion, SvnEntry } from "./subversion.ts";

export interface Location {
  /** A URL, or a path, which may be relative. */
  readonly place: string;
  /** What follows its "@". A path that has one lies in a working copy, and means the repository. */
  readonly revision?: string;
}

/** A URL's scheme and host, and then its path. */
const URL_PARTS = /^([a-z][a-z\d+]*:\/\/[^/]*)(.*)$/s;
const SVN_URL = /^(file|https?|svn(\+\w+)?):\/\/(?!-|[^/]*@-)/;
const ON_HOST = /^([\w.@-]+):(.*)$/s;
/** The revisions that `svn` itself understands. Any other is a name, and never reaches it. */
const SVN_REVISION = /^(\d+|HEAD|BASE|COMMITTED|PREV|\{[\d :.+TZ-]+\})$/i;

export function isUrl(place: string): boolean {
  return URL_PARTS.test(place);
}

/** Whether it is read through `svn`. A working copy with no revision is read as any folder is. */
export function isVersioned({ place, revision }: Location): boolean {
  return isUrl(place) || revision !== undefined;
}

export function isRelative({ place }: Location): boolean {
  return !place.startsWith("/") && !isUrl(place);
}

/** Where `location` leads from the folder `start`, whose revision it takes if it has none. */
export function follow(start: Location, location: Location): Location {
  const { place } = location;
  const isTaken = isRelative(location);
  const revision = location.revision ?? (isTaken ? start.revision : undefined);
  const [, host, path] = URL_PARTS.exec(isTaken ? `${start.place}/${place}` : place) ?? [];
  if (host === undefined) return { place: locate(start.place, place), revision };
  return { place: host + resolve("/", path).replace(/\/$/, ""), revision };
}

export function spell({ place, revision }: Location): string {
  return revision === undefined ? place : `${place}@${revision}`;
}

export function locationOf({ url, revision }: SvnEntry): Location {
  return { place: url, revision: String(revision) };
}

export class Locations {
  constructor(
    private readonly reader: ConfigReader,
    readonly keywords: Keywords,
    readonly svn: Subversion,
  ) {}

  /**
   * Reads a location, with its keyword and home folder expanded. `instead` is a declaration to
   * advise if it cannot be reached, and `type` is that of `{type:...}`.
   */
  parse(written: string, instead: string, type?: string): Location {
    // Models write `$base@$revision`, with an empty revision for a folder or for HEAD.
    const expanded = this.#expandKeywords(written.replace(/@$/, ""), instead);
    const text = expandHome(expanded, this.reader.env("HOME")) ??
      refuse(`the home folder in ${quoted(expanded)} is not known`, "Write the path in full.");
    if (text.includes("\0")) refuse("a location cannot hold a NUL character", "Remove it.");
    if (isUrl(text)) {
      if (SVN_URL.test(text)) return splitRevision(text);
      refuse(
        `${quoted(text)} is not an address that Subversion reads`,
        `Write a file, http, https, svn or svn+ssh URL, or check the files out and declare: ${instead}`,
      );
    }
    const [, host, path] = ON_HOST.exec(text) ?? [];
    if (host !== undefined && path.startsWith("/") && isThisHost(host)) return splitRevision(path);
    if (type === "fs" || type !== "ssh" && exists(locate(this.reader.cwd, text))) {
      return { place: text };
    }
    if (type !== "ssh" && host === undefined) return splitRevision(text);
    refuse(
      `the location ${quoted(text)} needs ssh, and bld reads only folders and Subversion`,
      `Put the files on this machine, and declare: ${instead}`,
    );
  }

  /** Reads a location that has to be on this machine. It stays relative if it is. */
  parsePath(written: string, label: string, type?: "fs"): string {
    const path = spell(this.parse(written, `${label} = PATH`, type));
    if (isUrl(path)) refuse(`${label} takes a path, and ${quoted(path)} is a URL`, "Write a path.");
    return path;
  }

  /**
   * What a versioned location names, at a numbered revision; undefined if nothing. `project` is a
   * further URL that may give names to revisions.
   */
  pin({ place, revision = "HEAD" }: Location, project?: string): SvnEntry | undefined {
    const plain = revision.replace(/^r(?=\d+$)/i, "");
    if (SVN_REVISION.test(plain)) return this.svn.findEntry(place, plain.toUpperCase());
    const url = isUrl(place) ? place : this.svn.findEntry(place, "")?.url;
    return url === undefined
      ? undefined
      : this.svn.findEntry(url, this.#numberOf(revision, url, project));
  }

  #expandKeywords(written: string, instead: string): string {
    let text = written;
    for (let depth = 0; depth < LIMITS.depth; depth++) {
      const [, keyword, rest] = /^fcm:([^/@]*)(.*)$/s.exec(text) ?? [];
      if (keyword === undefined) return text;
      const location = this.keywords.location(keyword) ?? refuse(
        `the keyword ${quoted(`fcm:${keyword}`)} is not defined`,
        `Add to a keyword.cfg on FCM_CONF_PATH: location{primary}[${
          keyword.replace(/[-_](tr|br|tg)$/, "")
        }] = URL`,
        `Or check the files out, and declare: ${instead}`,
      );
      text = location + rest;
    }
    refuse(`the keyword in ${quoted(written)} stands for itself`, "Correct it in keyword.cfg.");
  }

  /** A project names its revisions in `keyword.cfg`, or in the property `fcm:revision` of its folder. */
  #numberOf(name: string, url: string, project: string | undefined): string {
    const holds = (folder: string) => `${url}/`.startsWith(`${folder}/`);
    const owners = [...this.keywords.declared]
      .map(([keyword, written]) => ({ keyword, folder: written.replace(/\/+$/, "") }))
      .filter(({ folder }) => holds(folder))
      .sort((a, b) => b.folder.length - a.folder.length);
    const folders = new Set(owners.map(({ folder }) => folder));
    if (project !== undefined && holds(project)) folders.add(project);

    let number: string | undefined;
    for (const { keyword } of owners) number ??= this.keywords.revision(keyword, name);
    for (const folder of folders) {
      number ??= revisionIn(this.svn.readProperty(folder, "fcm:revision") ?? "", name);
    }
    if (number !== undefined && /^\d+$/.test(number)) return number;
    refuse(
      `${quoted(name)} is not a revision of ${url}`,
      `Write a number or HEAD, or add to a keyword.cfg: revision[${
        owners[0]?.keyword ?? "KEYWORD"
      }:${name}] = NUMBER`,
    );
  }
}

/** `rose stem` names a working copy with its host, by the short name or the full one. */
function isThisHost(host: string): boolean {
  const own = Deno.hostname();
  const shortened = (name: string) => name.split(".")[0];
  return ["localhost", own, shortened(own)].includes(host) || shortened(host) === own;
}

/** An "@" before a URL's path belongs to its host. */
function splitRevision(text: string): Location {
  const [, host = "", path = text] = URL_PARTS.exec(text) ?? [];
  const [, place = path, revision] = /^(.*)@([^/@]+)$/s.exec(path) ?? [];
  return { place: host + place, revision };
}

/** The property has a line `NAME = NUMBER` for each revision. */
function revisionIn(property: string, name: string): string | undefined {
  return property.matchAll(/^\s*([^\s=#]+)\s*=\s*(\d+)/gm)
    .find(([, key]) => key.toLowerCase() === name.toLowerCase())?.[2];
}
