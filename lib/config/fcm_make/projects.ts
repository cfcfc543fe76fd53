// The projects of an extract step: where their trees lie, and what they inherit.

import { digestText } from "../../base/digest.ts";
import { relocate } from "../../base/path.ts";
import { suggest } from "../../base/spelling.ts";
import { realPath } from "../paths.ts";
import { type ConfigReader, quoted, refuse } from "../reader.ts";
import { type Declared, type DeclaredMake, runs } from "./declare.ts";
import {
  follow,
  isRelative,
  isUrl,
  isVersioned,
  type Location,
  locationOf,
  type Locations,
  spell,
} from "./locations/locations.ts";
import { makePaths } from "./layout.ts";
import { type Extraction, nameSpace, type Tree } from "./model.ts";
import type { SvnEntry } from "./locations/subversion.ts";
import { findFileList } from "./used.ts";

export function readProjects(
  make: DeclaredMake,
  step: string,
  reader: ConfigReader,
  locations: Locations,
): Extraction[] {
  const names = projectsOf(make, step);
  const settings = make.declarations.of(step).filter(isOwnProjectSetting);
  for (const { scope, origin } of settings.filter(({ scope }) => !names.includes(scope))) {
    const notes = [...suggest(scope, names), `Add it to ${step}.ns, or remove this line.`];
    reader.error(origin, `the project ${quoted(scope)} is not in ${step}.ns`, ...notes);
  }
  return names.flatMap((name) => {
    const project = new Project(make, step, name, reader, locations);
    for (const setting of settings.filter(({ scope }) => scope === name)) {
      reader.at(setting.origin, () => project.refuseChange(setting));
    }
    return project.read() ?? [];
  });
}

function isOwnProjectSetting({ name, inherited }: Declared): boolean {
  return !inherited && /^(location|path-)/.test(name);
}

/** A make extracts the projects of the makes that it uses, whatever else it lists. */
function projectsOf(make: DeclaredMake, step: string): string[] {
  const listed = [...make.used.filter((used) => runs(used, step)), make]
    .flatMap(({ declarations }) => declarations.find(step, "ns")?.words ?? []);
  return [...new Set(listed.map(nameSpace))];
}

/** One project of one make. */
class Project {
  /** The same project in each used make that has extracted it, from the lowest priority. */
  readonly #givers: readonly DeclaredMake[];

  constructor(
    private readonly make: DeclaredMake,
    private readonly step: string,
    private readonly name: string,
    private readonly reader: ConfigReader,
    private readonly locations: Locations,
  ) {
    this.#givers = make.used.filter((used) =>
      runs(used, step) && projectsOf(used, step).includes(name)
    );
  }

  read(): Extraction | undefined {
    const { name, reader } = this;
    const owner = this.#givers.at(-1) ?? this.make;
    const declared = this.#baseSetting(owner);
    const location = reader.at(declared.origin, () => this.#pinBase(owner));
    if (!location) return undefined;
    const diffs = this.#readDiffs().filter((tree) =>
      !tree.exported || tree.location !== spell(location)
    );
    // Changes can be told from the inherited files, unless those have changes of their own.
    const hasChanges = this.#givers.some((giver) =>
      this.#find("location{diff}", giver)?.words.length
    );
    const needsBase = this.#givers.length === 0 || hasChanges && diffs.length > 0;
    const origin = declared.words[0] ? declared.origin : this.#primarySetting(owner)?.origin;
    const base = needsBase
      ? reader.at(declared.origin, () => this.#toTree(location, origin ?? declared.origin))
      : undefined;
    return {
      name,
      primary: this.#spellPrimary(owner),
      location: spell(location),
      base,
      inherited: this.#inheritedFiles(),
      diffs,
    };
  }

  /** An inherited project takes only further diff trees. Its other settings may be repeated. */
  refuseChange(setting: Declared): void {
    const { name, step } = this;
    const giver = this.#givers.at(-1);
    if (!giver || this.#agrees(giver, setting)) return;
    const theirs = this.#find(setting.name, giver)?.words.join(" ");
    refuse(
      `${setting.label}[${name}] is inherited, and cannot be changed`,
      `The make in ${giver.dest} has ${theirs ? quoted(theirs) : "none"}.`,
      `Add a tree with ${step}.location{diff}[${name}], or leave out use.`,
    );
  }

  #agrees(giver: DeclaredMake, own: Declared): boolean {
    switch (own.name) {
      case "location{diff}":
        return true;
      case "location":
        return this.#isSameTree(this.#pinBase(this.make), this.#pinBase(giver));
      case "location{primary}": {
        const theirs = this.#find(own.name, giver);
        // The same words may be a keyword that only the other make's site has.
        if (!theirs || theirs.value === own.value) return true;
        const places = [this.make, giver].map((make) => this.#primary(make)?.place ?? "");
        return places.includes("") || isSamePlace(places[0], places[1]);
      }
      default: {
        const normal = (words: readonly string[] = []) => words.map(nameSpace).sort().join();
        return normal(own.words) === normal(this.#find(own.name, giver)?.words);
      }
    }
  }

  #isSameTree(a: Location, b: Location): boolean {
    if (!isVersioned(a) || !isVersioned(b)) return isSamePlace(spell(a), spell(b));
    if (spell(a) === spell(b)) return true;
    const [first, second] = [a, b].map((tree) => this.locations.svn.identify(this.#pin(tree)));
    return first === second;
  }

  #find(setting: string, make = this.make): Declared | undefined {
    return make.declarations.find(this.step, setting, this.name);
  }

  #primarySetting(make: DeclaredMake): Declared | undefined {
    const setting = this.#find("location{primary}", make);
    return setting?.words[0] ? setting : undefined;
  }

  /** Where a project has no `location`, the line that lists it stands for an empty one. */
  #baseSetting(make: DeclaredMake): Declared {
    const label = `${this.step}.location`;
    return this.#find("location", make) ??
      { ...make.declarations.find(this.step, "ns")!, label, words: [] };
  }

  /** What relative locations start from. The revision of a primary location counts for nothing. */
  #primary(make: DeclaredMake): Location | undefined {
    const { locations, name } = this;
    const declared = this.#primarySetting(make);
    const written = declared?.words[0] ?? locations.keywords.location(name);
    if (written === undefined) return undefined;
    const instead = `${this.step}.location[${name}] = FOLDER`;
    const { place } = locations.parse(written, instead, declared?.type);
    return follow({ place: this.reader.cwd }, { place });
  }

  /** The primary location in full, unless it is a keyword that is neither defined nor needed. */
  #spellPrimary(make: DeclaredMake): string | undefined {
    return this.reader.ifAccepted(() => this.#primary(make)?.place);
  }

  #locate(make: DeclaredMake, written: string, { label, type }: Declared): Location {
    const instead = `${label}[${this.name}] = FOLDER`;
    const location = this.locations.parse(written, instead, type);
    const primary = isRelative(location) ? this.#primary(make) : undefined;
    if (written === "" && !primary) {
      refuse(`the project ${this.name} has no location`, `Declare: ${instead}`);
    }
    const usual = written === "" && isUrl(primary!.place) ? { place: "trunk" } : location;
    const { place, revision } = follow(primary ?? { place: this.reader.cwd }, usual);
    return { place: relocate(place, make.madeIn, make.dest), revision };
  }

  /** The base tree of a make. A URL at a numbered revision is taken as it is, with no need of `svn`. */
  #pinBase(make: DeclaredMake): Location {
    const { name, step } = this;
    if (name === "" || name.split("/").includes("..")) {
      refuse(`${quoted(name)} cannot name a project`, "Name a folder to make.");
    }
    const setting = this.#baseSetting(make);
    if (setting.words.length > 1) {
      refuse(
        `the project ${name} has more than one location`,
        `Quote a path with blanks, or list further trees in ${step}.location{diff}.`,
      );
    }
    const location = this.#locate(make, setting.words[0] ?? "", setting);
    const isPinned = isUrl(location.place) && /^\d+$/.test(location.revision ?? "");
    return isPinned || !isVersioned(location) ? location : locationOf(this.#pin(location));
  }

  #pin(location: Location): SvnEntry {
    const entry = this.locations.pin(location, this.#spellPrimary(this.make));
    if (entry?.isFolder) return entry;
    refuse(
      `${spell(location)}, a location of the project ${this.name}, is not a folder in Subversion`,
      isUrl(location.place)
        ? `A relative location starts at ${this.step}.location{primary}[${this.name}].`
        : "Only a working copy takes a revision.",
    );
  }

  #readDiffs(): Tree[] {
    const setting = this.#find("location{diff}");
    if (!setting) return [];
    const { words, origin } = setting;
    return words.flatMap((word) =>
      this.reader.at(origin, () => this.#toTree(this.#locate(this.make, word, setting), origin)) ??
        []
    );
  }

  #toTree(location: Location, origin: Tree["origin"]): Tree {
    if (!isVersioned(location)) return { location: location.place, folder: location.place, origin };
    const entry = this.#pin(location);
    const root = nameSpace(this.#find("path-root")?.words.join(" ") ?? "");
    // The address counts too, since `svn` writes it into the files that have the keyword $URL$.
    const key = digestText([this.locations.svn.identify(entry), entry.url, root].join("\0"));
    const { place: url } = follow({ place: entry.url }, { place: root });
    return {
      location: spell(locationOf(entry)),
      folder: `${makePaths(this.make.dest, this.make.name).exports}/${key}`,
      origin,
      exported: { target: `${url}@${entry.revision}`, changed: entry.changed },
    };
  }

  /** A list names all of a make's files. Without one, its folder may hold only what it changed. */
  #inheritedFiles(): Extraction["inherited"] {
    const { step, name } = this;
    const layers = this.#givers.map((giver) =>
      findFileList(giver, step, "products") ?? `${giver.dest}/${step}/${name}`
    );
    return layers.slice(Math.max(0, layers.findLastIndex((layer) => typeof layer !== "string")));
  }
}

function isSamePlace(a: string, b: string): boolean {
  const normal = (place: string) => realPath(place) ?? place.replaceAll("%20", " ");
  return normal(a) === normal(b);
}
