// Reads what a compiler prints for `-E`: the text, and by its line markers the files that it read.

export interface Expansion {
  /**
   * The stretches of text that each come from one file, less those of system headers. A header's are
   * mostly the same wherever it is included. They still hold the markers that only skip lines.
   */
  readonly passages: readonly string[];
  /** As the compiler named them, less the system's. Empty if it wrote no markers. */
  readonly files: readonly string[];
}

const MARKER = /^#(?:line)? *(?:\d+ )?"((?:[^"\\\n]|\\.)*)"(.*)\n?/my;
const MARKERS = new RegExp(MARKER.source, "gm");
/** GCC flags a file that it enters with 1, and a system header with 3. */
const ENTERS_SYSTEM_HEADER = /^ 1 3\b/;

export function splitExpansion(output: string): Expansion {
  const passages: string[] = [];
  const named = new Set<string>();
  const system = new Set<string>();
  let file = "";
  let start = 0;
  const endPassage = (end: number) => {
    if (end > start && !system.has(file)) passages.push(output.slice(start, end));
  };
  // Outputs run to megabytes, and a search for one character is far quicker than one for a pattern.
  for (let at = output.indexOf("#"); at >= 0; at = output.indexOf("#", at + 1)) {
    MARKER.lastIndex = at;
    const [marker, name, flags] = MARKER.exec(output) ?? [];
    if (marker === undefined || name === file) continue;
    endPassage(at);
    file = name;
    start = at + marker.length;
    named.add(name);
    if (ENTERS_SYSTEM_HEADER.test(flags)) system.add(name);
  }
  endPassage(output.length);
  const files = [...named.difference(system)].filter((name) => !/^<.*>$|\/$/.test(name));
  return { passages, files: files.map(unescapeName) };
}

/** The whole text, with no markers. */
export function joinPassages(passages: readonly string[]): string {
  return passages.join("").replace(MARKERS, "");
}

function unescapeName(name: string): string {
  return name.replace(
    /\\([0-7]{3}|.)/g,
    (_, code: string) => code.length > 1 ? String.fromCharCode(parseInt(code, 8)) : code,
  );
}
