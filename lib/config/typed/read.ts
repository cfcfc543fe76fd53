// Reads a `bld.config.ts` or a `bld.toml`, with the files that it extends.

import { dirname } from "../../base/path.ts";
import type { Origin } from "../../base/problem.ts";
import { readCfg } from "../cfg/read.ts";
import { usualRoot } from "../conventions.ts";
import type { Key } from "../declarations.ts";
import { LIMITS } from "../limits.ts";
import type { Entry } from "../model.ts";
import { normalise } from "../normalise.ts";
import { type ConfigReader, refuse } from "../reader.ts";
import { syntaxOf } from "../syntax.ts";
import { type LoadUsed, resolveAdditions, type UnresolvedEntry } from "./additions.ts";
import type { ConfigContext } from "./bld.d.ts";
import { keyLines, type LineOf } from "./key_lines.ts";
import { runModule } from "./module.ts";
import { schemaErrors } from "./schema.ts";
import { isTable, type KeyPath, namesOf, showPath, type Table } from "./shape.ts";
import { readToml } from "./toml.ts";
import { type TypedValue, Values } from "./values.ts";

export async function readTyped(
  file: string,
  context: ConfigContext,
  reader: ConfigReader,
  loadUsed: LoadUsed,
): Promise<Entry[]> {
  async function read(file: string, from: Origin): Promise<UnresolvedEntry[]> {
    const syntax = syntaxOf(file);
    if (syntax === "cfg") return readCfg(file, from, reader);
    const text = reader.at(from, () => reader.enter(file, from));
    if (text === undefined) return [];
    const data = syntax === "ts"
      ? await runModule(file, text, { ...context, profile: context.profile || undefined }, reader)
      : readToml(text, file, reader);
    const document = new Document(file, data, keyLines(text, syntax), reader);
    const parts: UnresolvedEntry[][] = [];
    for (const { path, origin } of document.extended()) parts.push(await read(path, origin));
    reader.leave();
    return [...parts.flat(), ...document.drafts()];
  }

  const drafts = await read(file, { file });
  reader.throwErrors();
  if (!drafts.some(({ key }) => key === "root")) {
    const value = usualRoot({ file, entries: drafts }, dirname(file));
    drafts.unshift({ key: "root", scope: "", value, origin: { file } });
  }
  return resolveAdditions(file, drafts, reader, loadUsed);
}

/** The data of one file. What the schema rejects is reported, and passed over from then on. */
class Document {
  readonly #top: Table;
  /** The paths of the faults, and of all that holds them. */
  readonly #faulty = new Set<string>();
  readonly #drafts: UnresolvedEntry[] = [];

  constructor(
    private readonly file: string,
    data: unknown = {},
    private readonly lineOf: LineOf,
    private readonly reader: ConfigReader,
  ) {
    this.#measure(data, 0, 0);
    for (const { path, message, notes } of schemaErrors(data)) {
      reader.error(this.#origin(path), `${showPath(path) || "the export"}: ${message}`, ...notes);
      for (let end = 1; end <= path.length; end++) this.#faulty.add(showPath(path.slice(0, end)));
    }
    this.#top = isTable(data) ? data : {};
  }

  extended(): { path: string; origin: Origin }[] {
    const origin = this.#origin(["extends"]);
    const values = new Values(origin, this.reader);
    return [this.#top.extends ?? []].flat().flatMap((written) =>
      this.#at(["extends"], () => ({ path: values.path(written as string), origin })) ?? []
    );
  }

  drafts(): UnresolvedEntry[] {
    this.#settings(this.#top, [], "");
    for (const [name, settings] of members(this.#top.profiles)) {
      if (this.reader.selects(name)) this.#settings(settings, ["profiles", name], "");
    }
    return this.#drafts;
  }

  /** Code can build data that is circular, or huge for its size. */
  #measure(data: unknown, depth: number, keyLength: number): void {
    const origin = { file: this.file };
    this.reader.spend("declarations", 1, origin);
    if (depth > 2 * LIMITS.depth + 3) {
      this.reader.abort(origin, `packages are nested more than ${LIMITS.depth} deep, the limit`);
    }
    if (keyLength > LIMITS.name) {
      this.reader.abort(
        origin,
        `a key's path is longer than ${LIMITS.name} characters, the limit`,
      );
    }
    for (const item of Array.isArray(data) ? data : []) this.#measure(item, depth + 1, keyLength);
    for (const [name, member] of members(data)) {
      this.#measure(member, depth + 1, keyLength + name.length);
    }
  }

  #settings(table: unknown, path: KeyPath, scope: string): void {
    for (const [name, value] of members(table)) {
      const here = [...path, name];
      if (/^(packages|programs|dependencies|rules)$/.test(name)) {
        // Misplaced, it has been reported as an unknown key.
        if (scope !== "" && (name !== "packages" || path.at(-2) !== "packages")) continue;
        for (const [child, inner] of members(value)) {
          this.#settings(inner, [...here, child], scope ? `${scope}/${child}` : child);
        }
      } else if (name === "extends" || name === "profiles" || this.#faulty.has(showPath(here))) {
        continue;
      } else if (!namesOf(name as Key)) this.#declare(name as Key, scope, value, here);
      else {
        for (const [each, inner] of members(value)) {
          this.#declare(name as Key, each, inner, [...here, each]);
        }
      }
    }
  }

  #declare(key: Key, scope: string, given: unknown, path: KeyPath): void {
    const adds = isTable(given);
    const written = (adds ? given.add ?? "" : given) as TypedValue;
    const origin = this.#origin(path);
    this.#at(path, () => {
      const value = new Values(origin, this.reader).of(key, written);
      // In the model, an empty list means all objects.
      if (key === "exeDep" && written !== "all" && (value as string[]).length === 0) {
        if (scope === "") return;
        refuse(
          "a program's list cannot be empty",
          "Give exeDep only to the programs that need it.",
        );
      }
      this.#drafts.push({ ...normalise({ key, scope, value, origin }, this.reader), adds });
    });
  }

  #at<T>(path: KeyPath, action: () => T): T | undefined {
    const shown = showPath(path);
    if (!this.#faulty.has(shown)) return this.reader.at(this.#origin(path), action, `${shown}: `);
  }

  #origin(path: KeyPath): Origin {
    const line = this.lineOf(path);
    return line ? { file: this.file, line } : { file: this.file };
  }
}

function members(table: unknown): [string, unknown][] {
  return isTable(table) ? Object.entries(table).filter(([, value]) => value !== undefined) : [];
}
