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
