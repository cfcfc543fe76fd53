// Which of a build's libraries need which others.

/** What a library has and lacks. Those may be objects or symbols. */
export interface LibraryExchange {
  /** The number of its members. */
  readonly size: number;
  readonly gives: ReadonlySet<unknown>;
  readonly needs: ReadonlySet<unknown>;
}

/**
 * The libraries that have what the one called `name` lacks. A package's library also holds the
 * packages inside it, so of several that have a thing, the smallest is taken.
 */
export function findProviders(
  name: string,
  libraries: ReadonlyMap<string, LibraryExchange>,
): string[] {
  const own = libraries.get(name)!;
  let lacking = own.needs.difference(own.gives);
  const bySize = [...libraries].sort(([a, x], [b, y]) => x.size - y.size || (a < b ? -1 : 1));
  const providers = [];
  for (const [other, { gives }] of bySize) {
    if (lacking.isDisjointFrom(gives)) continue;
    providers.push(other);
    lacking = lacking.difference(gives);
  }
  return providers;
}

/** The other libraries that the one called `name` needs and that need it in turn, directly or not. */
export function findCycle(name: string, libraries: ReadonlyMap<string, LibraryExchange>): string[] {
  const providers = new Map<string, string[]>();
  const reachedFrom = (start: string) => {
    const reached = new Set([start]);
    for (const library of reached) {
      const next = providers.getOrInsertComputed(library, () => findProviders(library, libraries));
      for (const provider of next) reached.add(provider);
    }
    return reached;
  };
  return [...reachedFrom(name)].filter((other) => other !== name && reachedFrom(other).has(name));
}
