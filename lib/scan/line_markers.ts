// Reads what a compiler prints for `-E`: the text, and by its line markers the files that it read.

export interface Preprocessed {
  /** Without the markers, and without the text of system headers. */
  readonly text: string;
  /** As the compiler named them, less the system's. Empty if it wrote no markers. */
  readonly files: readonly string[];
}

const MARKER = /^#(?:line)? *(?:\d+ )?"((?:[^"\\\n]|\\.)*)"(.*)\n?/gm;

export function readLineMarkers(output: string): Preprocessed {
  const files = new Set<string>(), system = new Set<string>();
  let text = "", from = 0, inSystem = false;
  for (const { 0: marker, 1: written, 2: flags, index } of output.matchAll(MARKER)) {
    if (!inSystem) text += output.slice(from, index);
    from = index + marker.length;
    const file = written.replace(
      /\\([0-7]{3}|.)/g,
      (_, code: string) => code.length > 1 ? String.fromCharCode(parseInt(code, 8)) : code,
    );
    // GCC flags a file that it enters with 1, and a system header with 3.
    if (/^ 1 3\b/.test(flags)) system.add(file);
    inSystem = system.has(file);
    if (!inSystem && !/^<.*>$|\/$/.test(file)) files.add(file);
  }
  return { text: inSystem ? text : text + output.slice(from), files: [...files] };
}
