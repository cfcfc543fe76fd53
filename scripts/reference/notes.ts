// What the reference says of a name beyond the code's own table.

/** Texts by name. They are held to the code: each must be asked for, so none outlives its name. */
export class Notes {
  readonly #texts: ReadonlyMap<string, string>;
  readonly #unused: Set<string>;

  constructor(texts: Readonly<Record<string, string>>) {
    this.#texts = new Map(Object.entries(texts));
    this.#unused = new Set(this.#texts.keys());
  }

  /** The sections of `notes/<page>.md`, by their second-level headings. */
  static read(page: string): Notes {
    const text = Deno.readTextFileSync(new URL(`notes/${page}.md`, import.meta.url));
    const sections = text.split(/^## /m).slice(1).map((section) => {
      const [name, ...lines] = section.split("\n");
      return [name, lines.join("\n").trim()];
    });
    return new Notes(Object.fromEntries(sections));
  }

  take(name: string): string | undefined {
    this.#unused.delete(name);
    return this.#texts.get(name);
  }

  require(name: string): string {
    const text = this.take(name);
    if (text === undefined) throw new Error(`Describe '${name}' in scripts/reference.`);
    return text;
  }

  [Symbol.dispose](): void {
    if (this.#unused.size === 0) return;
    throw new Error(`scripts/reference describes what the code lacks: ${[...this.#unused]}`);
  }
}
