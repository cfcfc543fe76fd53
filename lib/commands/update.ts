// `bld update`: fetches the git dependencies, anew where they have been fetched before.

import { suggest } from "../base/spelling.ts";
import { print } from "../report/style.ts";
import { usageError } from "./arguments.ts";
import type { Run } from "./command.ts";
import { configFromOption } from "./products.ts";

export const run: Run = async (invocation) => {
  const { operands: asked, options, stdout } = invocation;
  const known = new Set<string>();
  function renews(name: string): boolean {
    known.add(name);
    return !options.has("fetch-only") && (asked.length === 0 || asked.includes(name));
  }
  await configFromOption(invocation, { renews, forTests: true });

  const unknown = asked.find((name) => !known.has(name));
  if (unknown !== undefined) {
    throw usageError(`no git dependency is named '${unknown}'`, ...suggest(unknown, known));
  }
  if (known.size === 0) print(stdout, "There are no git dependencies.\n");
  return 0;
};
