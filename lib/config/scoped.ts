// Settings by name and scope: the one store behind a build's entries and a make's properties.

const NONE: ReadonlyMap<string, never[]> = new Map();

export class ScopedSettings<T extends { readonly scope: string }> {
  readonly #byName = new Map<string, Map<string, T[]>>();

  /** `settings` are in the order in which they were declared. */
  constructor(settings: readonly T[], nameOf: (setting: T) => string) {
    for (const [name, namesakes] of Map.groupBy(settings, nameOf)) {
      this.#byName.set(name, Map.groupBy(namesakes, ({ scope }) => scope));
    }
  }

  /** The settings of one name, by scope. */
  named(name: string): ReadonlyMap<string, readonly T[]> {
    return this.#byName.get(name) ?? NONE;
  }

  /** The last setting of the first scope that has one. `within` runs from the nearest scope to "". */
  nearest(name: string, within: readonly string[]): T | undefined {
    const byScope = this.named(name);
    for (const scope of within) {
      const settings = byScope.get(scope);
      if (settings) return settings.at(-1);
    }
  }
}
