// Extract configurations: the build that they describe, as long as their sources are local.

import { attempt } from "../../base/disk.ts";
import { suggest } from "../../base/spelling.ts";
import { packageName } from "../model.ts";
import { exists, locate } from "../paths.ts";
import { type ConfigReader, quoted, refuse } from "../reader.ts";
import type { CfgLine } from "./lines.ts";

const KEPT = /^(bld::|use$|dest(::root(dir)?)?$)/i;
/** Labels about copying, mirroring and merging. The sources are read where they lie instead. */
const IDLE = ["dest", "rdest", "mirror", "override", "conflict", "revmatch", "version", "revision"];
const SOURCES = ["repos", "src", "expsrc"];

export function isRepository(location: string): boolean {
  return /^(fcm:|[a-z][a-z+]*:\/\/)/i.test(location);
}

export function refuseCheckout(location: string): never {
  refuse(
    `${quoted(location)} is in a repository, and checking out from Subversion is not bld's job`,
    "Check it out and name the working copy, or run 'fcm extract' and build its cfg/bld.cfg.",
  );
}

/** The lines of the build configuration that an extract would have written. */
export function buildLines(lines: readonly CfgLine[], reader: ConfigReader): CfgLine[] {
  const kept: CfgLine[] = [];
  const sources: CfgLine[] = [];
  /** The folder of each branch of each project. */
  const projects = new Map<string, Map<string, string>>();
  for (const line of lines) {
    const { label, value, origin } = line;
    const { kind, name, branch } = parseLabel(label);
    reader.at(origin, () => {
      if (KEPT.test(label)) kept.push(line);
      else if (IDLE.includes(kind)) {
        reader.remark(origin, `${label} only matters to an extract, and is ignored`);
      } else if (!SOURCES.includes(kind)) {
        const remedy = "In an extract configuration, build declarations start with 'bld::'.";
        refuse(`unknown label ${quoted(label)}`, ...suggest(kind, [...SOURCES, ...IDLE]), remedy);
      } else if (isRepository(value)) refuseCheckout(value);
      else if (kind !== "repos") sources.push(line);
      else {
        const branches = projects.get(name) ?? new Map<string, string>();
        projects.set(name, branches.set(branch, locate(reader.cwd, value)));
        if (branches.size > 2) {
          refuse("merging branches is not bld's job", "Run 'fcm extract', and build its result.");
        }
      }
    });
  }
  // What an earlier extract copied into the destination is out of date.
  const noSearch = sources.slice(0, 1).map((line) => ({
    ...line,
    label: "search_src",
    value: "0",
  }));
  return [...noSearch, ...sources.flatMap((line) => sourceLines(line, projects, reader)), ...kept];
}

/** Of several fields after the first, the last names a branch. */
function parseLabel(label: string): { kind: string; name: string; branch: string } {
  const [kind, ...fields] = label.split("::");
  const branch = fields.length > 1 ? fields.pop()! : "";
  return { kind: kind.toLowerCase(), name: packageName(fields.join("/")), branch };
}

function sourceLines(
  { label, value, origin }: CfgLine,
  projects: ReadonlyMap<string, ReadonlyMap<string, string>>,
  reader: ConfigReader,
): CfgLine[] {
  const { kind, name } = parseLabel(label);
  const branches = value.startsWith("/") ? undefined : projects.get(name);
  const lines: CfgLine[] = [];
  function add(pkg: string, folder: string): void {
    reader.spend("declarations", 1, origin);
    lines.push({ label: `src::${pkg}`, value: folder, origin });
    const entries = kind === "expsrc" && exists(folder) &&
      attempt(() => [...Deno.readDirSync(folder)]);
    const below = (entries || []).filter((entry) =>
      entry.isDirectory && !entry.name.startsWith(".")
    );
    for (const child of below.map((entry) => entry.name).sort()) {
      add(`${pkg}/${child}`, `${folder}/${child}`);
    }
  }
  if (!branches) add(name, locate(reader.cwd, value));
  else {
    // A second branch replaces the folders of the first that it has.
    const folders = [...branches.values()].map((top) => locate(top, value));
    const pkg = `${name}${locate("/", value)}`;
    for (const folder of folders.filter((place, i) => i === 0 || exists(place))) add(pkg, folder);
  }
  return lines;
}
