// Which files and folders `exclude` leaves out.

import { basename, relative } from "../base/path.ts";
import { BldError, type Warn } from "../base/problem.ts";
import { type Config, homeOf, items, type ListItem, scopes, scopesOf } from "../config/model.ts";
import { quoted } from "../config/reader.ts";

/** Matching can take time exponential in the number of these. */
const MOST_STARS = 8;

interface Pattern extends ListItem {
  /** The package that it was declared for. */
  readonly scope: string;
  matches(text: string): boolean;
}

export class Exclusions {
  readonly #used = new Set<string>();
  readonly #leftOut = new Set<string>();

  private constructor(private readonly config: Config, private readonly patterns: Pattern[]) {}

  static async of(config: Config): Promise<Exclusions> {
    const declared = [...scopes(config, "exclude").keys()]
      .flatMap((scope) => items(config, "exclude", [scope]).map((item) => ({ ...item, scope })));
    const patterns: Pattern[] = [];
    for (const item of declared) patterns.push({ ...item, matches: await matcherOf(item) });
    return new Exclusions(config, patterns);
  }

  /** Tells whether to leave out a file or folder of the package `pkg`, and remembers if so. */
  leaveOut(path: string, pkg: string, isFolder: boolean): boolean {
    if (this.patterns.length === 0) return false;
    const name = basename(path);
    const within = scopesOf(pkg, name);
    const matching = this.patterns.filter(({ word, scope, matches }) => {
      if (!within.includes(scope)) return false;
      // `*_test*` is meant for files. To leave out such folders, write `*_test*/`.
      if (!/\/|\*\*/.test(word)) return isFolder ? word === name : matches(name);
      if (word.endsWith("/") && !isFolder) return false;
      const fromScope = `${pkg}/${name}`.slice(scope.length).replace(/^\//, "");
      return matches(fromScope) || matches(relative(homeOf(this.config), path));
    });
    for (const { word } of matching) this.#used.add(word);
    if (matching.length > 0) this.#leftOut.add(path);
    return matching.length > 0;
  }

  hasLeftOut(path: string): boolean {
    return this.#leftOut.has(path);
  }

  warnOfUnused(warn: Warn): void {
    for (const { word, origin } of this.patterns.filter(({ word }) => !this.#used.has(word))) {
      warn({ message: `exclude names ${quoted(word)}, which leaves out nothing`, origin });
    }
  }
}

async function matcherOf({ word, origin }: ListItem): Promise<(text: string) => boolean> {
  const pattern = word.replace(/^\.\/|\/+$/g, "");
  if (!/[*?[{]/.test(pattern)) return (text) => text === pattern;
  const refusal = (fault: string, remedy: string) =>
    new BldError([{ message: `the pattern ${quoted(word)} ${fault}`, origin, notes: [remedy] }]);
  if (pattern.split(/\*+/).length > MOST_STARS + 1) {
    throw refusal(`has more than ${MOST_STARS} stars, which is the limit`, "Split it up.");
  }
  const { globToRegExp } = await import("../deps.ts");
  try {
    const expression: RegExp = globToRegExp(pattern.replace(/\*{3,}/g, "**"));
    return (text) => text === pattern || expression.test(text);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw refusal("is malformed", "Check what stands between its brackets.");
  }
}
