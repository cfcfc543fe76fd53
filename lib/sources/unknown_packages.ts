// Warns of declarations for packages and files that do not exist.

import type { Warn } from "../base/problem.ts";
import { suggest } from "../base/spelling.ts";
import { settingName } from "../config/advice.ts";
import { DECLARATIONS } from "../config/declarations.ts";
import type { Config } from "../config/model.ts";

/** `known` holds every scope that reaches a source. */
export function warnOfUnknownPackages(
  config: Config,
  known: ReadonlySet<string>,
  warn: Warn,
): void {
  for (const { key, scope, origin } of config.entries) {
    const [label, type] = [settingName(origin.file, key), DECLARATIONS[key].scope];
    if (!scope || type !== "package" && type !== "file" || known.has(scope)) continue;
    const message = `${label} names the ${type} '${scope}', which has no source`;
    warn({ message, origin, notes: suggest(scope, known), isHarmless: true });
  }
}
