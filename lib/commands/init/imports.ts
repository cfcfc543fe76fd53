// Finds the names that a source imports from a module that cannot have them, as when the project
// holds only a stand-in for that module. Its test is whether the name occurs in the module at all.

const USE = /^[ \t]*use[ \t]+(\w+)[ \t]*(,[ \t]*only[ \t]*:)?([^!;\n]*)/gim;
const ANY_USE = /(?:^|;)[ \t]*use\b[ \t:]*(\w*)([^;\n]*)/gim;
const INCLUDE = /^[ \t]*#?[ \t]*include\b/im;

/** `textsOf` gives the sources of a module. Each result is such as "rank in parallel". */
export function unmetImports(
  text: string,
  textsOf: (module: string) => readonly string[],
): string[] {
  function mayHave(module: string, name: string, seen: Set<string>): boolean {
    if (seen.has(module)) return false;
    seen.add(module);
    const texts = textsOf(module);
    return texts.length === 0 ||
      texts.some((its) =>
        new RegExp(`\\b${name}\\b`, "i").test(its) || INCLUDE.test(its) ||
        [...its.matchAll(ANY_USE)].some(([, used, rest]) =>
          !/^\s*,\s*only\b/i.test(rest) && mayHave(used.toLowerCase(), name, seen)
        )
      );
  }

  return [...text.toLowerCase().matchAll(USE)].flatMap(([, module, only, list]) =>
    (only ? list.split(",") : []).flatMap((item) =>
      /^\s*(?:\w+\s*=>\s*)?(\w+)\s*$/.exec(item)?.[1] ?? []
    )
      .filter((name) => !mayHave(module, name, new Set())).map((name) => `${name} in ${module}`)
  );
}
