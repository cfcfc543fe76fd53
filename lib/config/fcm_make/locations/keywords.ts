// The names that a site's `keyword.cfg` gives to locations and to revisions.

import type { MakeLine } from "../syntax.ts";

/** What a primary location's keyword may be followed by, and the folder that this adds. */
const STANDARD_FOLDERS = { tr: "trunk", br: "branches", tg: "tags" };

interface Names {
  /** The locations that are declared. Those of their standard folders are not among them. */
  readonly declared: Map<string, string>;
  readonly standard: Map<string, string>;
  /** By "keyword:name". */
  readonly revisions: Map<string, string>;
}

/** Letter case counts in none of these names. */
export class Keywords {
  #names?: Names;

  /** The files are read only when a name is first asked for. */
  constructor(private readonly readLines: () => readonly MakeLine[]) {}

  /** The declared locations, as they are written, by keyword. */
  get declared(): ReadonlyMap<string, string> {
    return this.#read().declared;
  }

  location(keyword: string): string | undefined {
    const { declared, standard } = this.#read();
    return declared.get(keyword.toLowerCase()) ?? standard.get(keyword.toLowerCase());
  }

  revision(keyword: string, name: string): string | undefined {
    return this.#read().revisions.get(`${keyword}:${name}`.toLowerCase());
  }

  #read(): Names {
    if (this.#names) return this.#names;
    // This is set first, since the files may themselves use a keyword.
    const names: Names = { declared: new Map(), standard: new Map(), revisions: new Map() };
    this.#names = names;
    for (const line of this.readLines()) {
      for (const key of line.nameSpaces) declare(names, key.toLowerCase(), line);
    }
    return names;
  }
}

function declare(names: Names, key: string, { label, modifiers, value }: MakeLine): void {
  if (label === "revision") names.revisions.set(key, value);
  if (label !== "location") return;
  // `$HERE` escapes the blanks of its folder, but a value that is written out need not.
  const location = value.replace(/\\(.)/g, "$1");
  names.declared.set(key, location);
  if (!modifiers.has("primary")) return;
  for (const [ending, folder] of Object.entries(STANDARD_FOLDERS)) {
    for (const joint of "-_") names.standard.set(key + joint + ending, `${location}/${folder}`);
  }
}
