// Dependencies that the configuration adds to a source, or says not to look for in the tree.

import type { DependencyType } from "../../config/declarations.ts";
import { type Config, flag, items, scopes } from "../../config/model.ts";
import type { Reference } from "../../scan/facts.ts";
import type { Source } from "../../sources/discover.ts";

// deno-fmt-ignore
const ALWAYS = new Set([
  "use::iso_c_binding", "use::ieee_exceptions", "use::ieee_arithmetic", "use::ieee_features",
  "obj::cpu_time", "obj::get_command", "obj::get_command_argument", "obj::get_environment_variable",
  "obj::move_alloc", "obj::mvbits", "obj::random_number", "obj::random_seed", "obj::system_clock",
  "obj::none", "exe::none",
]);

export type IsExcluded = (type: DependencyType, name: string) => boolean;

const known = new WeakMap<Config, Map<string, IsExcluded>>();
const EVERYTHING: IsExcluded = () => true;

/** Sources with the same exclusions get the same function. */
export function exclusionsOf(config: Config, source: Source): IsExcluded {
  if (flag(config, "noDep", source.within)) return EVERYTHING;
  const within = source.within.filter((scope) => scopes(config, "exclDep").has(scope));
  return known.getOrInsert(config, new Map()).getOrInsertComputed(within.join("\0"), () => {
    const declared = items(config, "exclDep", within).map(({ word }) => plain(word));
    const excluded = new Set([...ALWAYS, ...declared]);
    return (type, name) =>
      excluded.has(type.toLowerCase()) || excluded.has(plain(`${type}::${name}`));
  });
}

/** Objects are named with and without their suffix. */
function plain(word: string): string {
  return word.toLowerCase().replace(/^(obj::.*)\.o$/, "$1");
}

/** What `dep` declares for a source, of these types. */
export function declaredNeeds(
  config: Config,
  source: Source,
  ...types: DependencyType[]
): Reference[] {
  if (scopes(config, "dep").size === 0) return [];
  return items(config, "dep", source.within).flatMap(({ word }) => {
    const [type, name] = word.split(/::(.*)/);
    return name && types.includes(type as DependencyType) ? [{ name, line: 0 }] : [];
  });
}
