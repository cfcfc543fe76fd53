// The settings that a finished build leaves in its root, for the builds that `use` it.

import { writeIfChanged } from "../base/disk.ts";
import { relative, relocate, resolve } from "../base/path.ts";
import { BldError } from "../base/problem.ts";
import { type Declaration, DECLARATIONS } from "./declarations.ts";
import { type Config, type Entry, text } from "./model.ts";
import { realPath } from "./paths.ts";

/** A configuration with what it inherits merged in, and the builds that it uses. */
export interface InheritedConfig {
  readonly config: Config;
  readonly parents: readonly InheritedConfig[];
}

/** Every later release must read this format, or migrate it. */
const FORMAT = 1;

export function settingsPath(root: string): string {
  return `${root}/.bld-settings`;
}

export function writeSettings(inherited: InheritedConfig): void {
  // A make is used through the configuration that it leaves.
  if (inherited.config.kind === "make step") return;
  const json = JSON.stringify({ format: FORMAT, ...inherited });
  writeIfChanged(settingsPath(text(inherited.config, "root")), `${json}\n`);
}

/** The settings left in `root`; undefined if there are none, or they are damaged. */
export function readSettings(root: string): InheritedConfig | undefined {
  const file = settingsPath(root);
  let stored: InheritedConfig & { format?: number };
  try {
    stored = JSON.parse(Deno.readTextFileSync(file));
  } catch {
    return undefined;
  }
  if ((stored?.format ?? 0) > FORMAT) {
    const message = `this build was made by a newer bld (format ${stored.format})`;
    throw new BldError([{ message, origin: { file }, notes: ["Upgrade bld to use it."] }]);
  }
  if (stored?.format !== FORMAT || !isInheritedConfig(stored)) return undefined;
  return followMove(stored, root);
}

function isInheritedConfig(data: InheritedConfig): boolean {
  return typeof data?.config?.file === "string" &&
    Array.isArray(data.config.entries) && data.config.entries.every(isEntry) &&
    data.config.entries.some(({ key }) => key === "root") &&
    Array.isArray(data.parents) && data.parents.every(isInheritedConfig);
}

function isEntry(entry: Entry): boolean {
  if (!Object.hasOwn(DECLARATIONS, entry?.key) || typeof entry.scope !== "string") return false;
  const { type }: Declaration = DECLARATIONS[entry.key];
  if (type === "words" || type === "paths") return Array.isArray(entry.value);
  return type === "flag" ? typeof entry.value === "boolean" : typeof entry.value === "string";
}

/**
 * A build that was moved or copied takes along the folders inside its root. A build that it uses,
 * and that is no longer where it was, may have been moved with it.
 */
function followMove({ config, parents }: InheritedConfig, root: string): InheritedConfig {
  const old = text(config, "root");
  if (realPath(old) === realPath(root)) return { config, parents };
  const moved = (path: string) => relocate(path, old, root);
  const entries = config.entries.map((entry) => {
    const { key, value } = entry;
    const { type } = DECLARATIONS[key];
    if (type === "path") return { ...entry, value: moved(String(value)) };
    return type === "paths" && key !== "use"
      ? { ...entry, value: (value as string[]).map(moved) }
      : entry;
  });
  const follow = (parent: InheritedConfig) => {
    const before = text(parent.config, "root");
    const after = resolve(root, relative(old, before));
    return !realPath(before) && realPath(after) ? followMove(parent, after) : parent;
  };
  return { config: { file: moved(config.file), entries }, parents: parents.map(follow) };
}
