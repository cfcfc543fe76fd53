// Finds the names that a source imports from a module that cannot have them, as when the project
// holds only a stand-in for that module. Its test is whether the name occurs in the module at all.

const USE_ONLY = /^[ \t]*use[ \t]+(\w+)[ \t]*,[ \t]*only[ \t]*:([^!;\n]*)/gim;
const ANY_USE = /(?:^|;)[ \t]*use\b[ \t:]*(\w*)([^;\n]*)/gim;
const INCLUDE = /^[ \t]*#?[ \t]*include\b/im;

/** The names in the ONLY lists of a source, as the modules know them. */
export function readImports(text: string): [module: string, name: string][] {
  return [...text.matchAll(USE_ONLY)].flatMap(([, module, list]) =>
    list.toLowerCase().split(",")
      .flatMap((item) => /^\s*(?:\w+\s*=>\s*)?(\w+)\s*$/.exec(item)?.[1] ?? [])
      .map((name): [string, string] => [module.toLowerCase(), name])
  );
}

interface Contents {
  readonly words: ReadonlySet<string>;
  /** The modules whose every name it passes on. */
  readonly passesOn: readonly string[];
  /** Whether its text is not at hand, or not all of it. */
  readonly isOpen: boolean;
}

export class Imports {
  readonly #contents = new Map<string, Contents>();

  /** `readTexts` gives the text of each source that defines a module. */
  constructor(private readonly readTexts: (module: string) => readonly string[]) {}

  mayHave(module: string, name: string): boolean {
    const modules = new Set([module]);
    for (const next of modules) {
      const { words, passesOn, isOpen } = this.#readContents(next);
      if (isOpen || words.has(name)) return true;
      for (const used of passesOn) modules.add(used);
    }
    return false;
  }

  #readContents(module: string): Contents {
    return this.#contents.getOrInsertComputed(module, () => {
      const text = this.readTexts(module).join("\n").toLowerCase();
      const isOpen = text === "" || INCLUDE.test(text);
      const wholeUses = [...text.matchAll(ANY_USE)].filter(([, , rest]) =>
        !/^\s*,\s*only\b/.test(rest)
      );
      return {
        isOpen,
        words: new Set(isOpen ? [] : text.match(/\w+/g)),
        passesOn: wholeUses.map(([, used]) => used),
      };
    });
  }
}
