// What a site or a user sets for every make: keywords for locations, and defaults of properties.

import { exists, expandHome } from "../paths.ts";
import { type ConfigReader, quoted, refuse } from "../reader.ts";
import { LineReader, type ToPath } from "./read.ts";
import type { MakeLine } from "./syntax.ts";

/** What a primary location's keyword may be followed by, and the folder that this adds. */
const STANDARD_FOLDERS = { tr: "trunk", br: "branches", tg: "tags" };
const REMOTE = /^[a-z][a-z+]*:\/\/|^[\w.@-]+:|@[^/]+$/;

export class Site {
  #keywords?: Map<string, string>;

  constructor(private readonly reader: ConfigReader) {}

  /** The declarations of the site's and the user's file of this name. */
  lines(name: "keyword.cfg" | "make.cfg" | "external.cfg"): MakeLine[] {
    const { reader } = this;
    const home = reader.env("HOME");
    const folders = reader.env("FCM_CONF_PATH")?.split(":") ??
      ["/etc/fcm", home ? `${home}/.metomi/fcm` : ""];
    return folders.filter(Boolean).map((folder) => `${folder}/${name}`).filter(exists)
      .flatMap((file) => new LineReader(reader, this.toPath).file(file));
  }

  /** The location that a keyword, such as a project's name, stands for. */
  keyword(name: string): string | undefined {
    if (!this.#keywords) {
      const keywords = this.#keywords = new Map<string, string>();
      for (const { label, modifiers, nameSpaces, value } of this.lines("keyword.cfg")) {
        for (const each of label === "location" ? nameSpaces : []) {
          const key = each.toLowerCase();
          keywords.set(key, value);
          if (!modifiers.has("primary")) continue;
          for (const [ending, folder] of Object.entries(STANDARD_FOLDERS)) {
            for (const joint of "-_") keywords.set(key + joint + ending, `${value}/${folder}`);
          }
        }
      }
    }
    return this.#keywords.get(name.toLowerCase());
  }

  /**
   * The path on this machine for a location. One that only Subversion or ssh can reach is refused,
   * with `instead` as the declaration to write.
   */
  localPath(written: string, type: string | undefined, instead: string): string {
    // Models write `$base@$revision`, and a working copy has no revision.
    let location = written.replace(/@$/, "");
    const [, keyword, rest] = /^fcm:([^/@]*)(.*)$/s.exec(location) ?? [];
    if (keyword !== undefined) {
      location = (this.keyword(keyword) ?? refuse(
        `the keyword ${quoted(`fcm:${keyword}`)} is not defined`,
        `Check the files out, and declare: ${instead}`,
        `Or add to a keyword.cfg on FCM_CONF_PATH: location{primary}[${keyword}] = FOLDER`,
      )) + rest;
    }
    const path = expandHome(location, this.reader.env("HOME")) ??
      refuse(`the home folder in ${quoted(location)} is not known`, "Write the path in full.");
    if (type ? type === "fs" : !REMOTE.test(path) || exists(path)) return path;
    const needs = (type ?? (/^[\w.@-]+:(?!\/\/)/.test(path) ? "ssh" : "")) === "ssh"
      ? "ssh"
      : "Subversion";
    refuse(
      `the location ${quoted(location)} needs ${needs}, and bld reads only local folders`,
      `Put the files on this machine, and declare: ${instead}`,
    );
  }

  readonly toPath: ToPath = (written, { label, modifiers }) =>
    this.localPath(
      written,
      modifiers.get("type"),
      `${label} = PATH`,
    );
}
