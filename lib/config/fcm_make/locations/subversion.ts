// Asks the user's `svn` about repositories, while a configuration is read. It never changes one.
//
// What a repository holds at a numbered revision does not change. So a make keeps those answers in
// its destination, and the next make of the same revisions starts no `svn` at all.

import { toText } from "../../../base/bytes.ts";
import { attempt } from "../../../base/disk.ts";
import { readStore } from "../../../base/store.ts";
import { refuse } from "../../reader.ts";
import { ANSWERS_FORMAT } from "../layout.ts";
import type { SvnAnswers } from "../model.ts";

/** A file or folder of a repository, at one revision. */
export interface SvnEntry {
  readonly url: string;
  readonly revision: number;
  /** The last revision that changed it. */
  readonly changed: number;
  readonly isFolder: boolean;
  /** The repository's identity, which stays the same at any address. */
  readonly uuid: string;
  /** Its path in the repository. */
  readonly path: string;
}

/** The codes by which `svn` says, in any language, that a path or a property is not there. */
const ABSENT = /\b[EW](160013|170000|195012|155007|155010|200017)\b/;

const ENTITIES: Readonly<Record<string, string>> = {
  "&amp;": "&",
  "&lt;": "<",
  "&gt;": ">",
  "&quot;": '"',
  "&apos;": "'",
};

export class Subversion {
  /** The answers of this reading that hold for ever, by question. */
  readonly #lasting = new Map<string, unknown>();
  /** The others. They are kept for this reading, so that HEAD is one revision throughout. */
  readonly #passing = new Map<string, unknown>();
  readonly #stores = new Map<string, ReadonlyMap<string, unknown>>();

  /** `storePath` gives the file of the last make's answers, as far as it is known by then. */
  constructor(
    private readonly env: Readonly<Record<string, string>> | undefined,
    private readonly storePath: () => string | undefined,
  ) {}

  /** What the next make need not ask. */
  get answers(): SvnAnswers {
    return [...this.#lasting];
  }

  /** What a URL, or a path in a working copy, names at a revision; undefined if nothing. */
  findEntry(place: string, revision: string): SvnEntry | undefined {
    const target = `${place}@${revision}`;
    const isLasting = !place.startsWith("/") && /^\d+$/.test(revision);
    return this.#ask(["info", "--xml"], target, isLasting, parseEntry);
  }

  readFile({ url, revision }: SvnEntry): string | undefined {
    return this.#ask(["cat"], `${url}@${revision}`, true, (text) => text);
  }

  readProperty(url: string, name: string): string | undefined {
    return this.#ask(["propget", name], `${url}@HEAD`, false, (text) => text);
  }

  /**
   * A name for an entry's content, which is the same until a commit touches it. Its last change does
   * not tell that, since a folder above it may since have been replaced by a copy. Its log does.
   */
  identify({ url, revision, uuid, path }: SvnEntry): string {
    const touched = this.#ask(
      ["log", "--xml", "--quiet", "--limit=1"],
      `${url}@${revision}`,
      true,
      (xml) => /revision="(\d+)"/.exec(xml)?.[1],
    );
    return `${uuid} ${path}@${touched ?? revision}`;
  }

  #ask<T>(
    command: readonly string[],
    target: string,
    isLasting: boolean,
    parse: (printed: string) => T,
  ): T | undefined {
    const question = `${command.join(" ")} ${target}`;
    const answer = (isLasting ? this.#lasting : this.#passing).getOrInsertComputed(question, () => {
      if (isLasting && this.#stored().has(question)) return this.#stored().get(question);
      const printed = this.#run(command, target);
      return printed === undefined ? null : parse(printed) ?? null;
    });
    return (answer ?? undefined) as T | undefined;
  }

  #stored(): ReadonlyMap<string, unknown> {
    const path = this.storePath();
    if (path === undefined) return new Map();
    const isAnswers = (answers: SvnAnswers) => answers.every(Array.isArray);
    return this.#stores.getOrInsertComputed(
      path,
      () => new Map(readStore(path, ANSWERS_FORMAT, isAnswers)),
    );
  }

  /** What `svn` prints; undefined if the target is not there. */
  #run(command: readonly string[], target: string): string | undefined {
    const { env } = this;
    const args = [...command, "--non-interactive", "--", target];
    const svn = new Deno.Command("svn", { args, env, clearEnv: env !== undefined, stdin: "null" });
    const result = attempt(() => svn.outputSync()) ?? refuse(
      `reading ${target} needs Subversion, and svn is not on PATH`,
      "Install Subversion, or name a folder that holds the files.",
    );
    if (result.success) return toText(result.stdout);
    const complaint = toText(result.stderr).trim();
    if (ABSENT.test(complaint)) return undefined;
    refuse(
      `svn could not read ${target}`,
      ...complaint ? [complaint] : [],
      "Check the address and the revision. If it needs a password, first give that to svn by hand.",
    );
  }
}

function parseEntry(xml: string): SvnEntry {
  const field = (pattern: RegExp) =>
    (pattern.exec(xml)?.[1] ?? refuse("svn info printed nothing that bld can read", xml.trim()))
      .replace(/&\w+;/g, (entity) => ENTITIES[entity] ?? entity);
  return {
    url: field(/<url>([^<]*)/),
    revision: Number(field(/<entry\b[^>]*\srevision="(\d+)"/)),
    changed: Number(field(/<commit\s+revision="(\d+)"/)),
    isFolder: field(/<entry\b[^>]*\skind="(\w+)"/) === "dir",
    uuid: field(/<uuid>([^<]*)/),
    path: field(/<url>([^<]*)/).slice(field(/<root>([^<]*)/).length),
  };
}
