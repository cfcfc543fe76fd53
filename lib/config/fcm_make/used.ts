// Interprets the declarations of a make, and reads the finished makes that it uses.

import { attempt } from "../../base/disk.ts";
import { relative, relocate, resolve } from "../../base/path.ts";
import type { Origin } from "../../base/problem.ts";
import { LIMITS } from "../limits.ts";
import { exists, locate, realPath } from "../paths.ts";
import { type ConfigReader, refuse } from "../reader.ts";
import { Declarations, type DeclaredMake } from "./declare.ts";
import type { Locations } from "./locations/locations.ts";
import { listPath, makePaths } from "./layout.ts";
import type { FileList } from "./model.ts";
import { LineReader, refuseExtras } from "./read.ts";
import { type MakeLine, onePath, toWords } from "./syntax.ts";

type Unlinked = Omit<DeclaredMake, "parents" | "used">;

/** How the record of a make by bld opens. FCM has other lines between these two. */
const RECORD_BY_BLD = /^name =.*\ndest = /;

export class MakeReader {
  /** The destinations that each `use` line led to. */
  readonly usedBy = new Map<MakeLine, string[]>();
  readonly #finished = new Map<string, DeclaredMake>();
  /** The destinations of the makes that are being read, the first of which uses the second. */
  readonly #open: string[] = [];

  constructor(private readonly reader: ConfigReader, private readonly locations: Locations) {}

  interpret(make: Unlinked, lines: readonly MakeLine[]): DeclaredMake {
    const parents: DeclaredMake[] = [];
    this.#open.push(realPath(make.dest) ?? make.dest);
    for (const line of lines) {
      this.reader.at(line.origin, () => {
        if (line.label === "use") parents.push(...this.#use(make, line));
        else make.declarations.declare(line);
      });
    }
    this.#open.pop();
    const used = new Set(parents.flatMap((parent) => [...parent.used, parent]));
    return { ...make, parents, used: [...used] };
  }

  #use(make: Unlinked, line: MakeLine): DeclaredMake[] {
    refuseExtras(line, []);
    const parents = toWords(line.value).map((word) => {
      const dest = this.#findUsed(make, this.locations.parsePath(word, "use"));
      return this.#readFinished(dest, make.name, line.origin);
    });
    for (const { declarations } of parents) make.declarations.inherit(declarations);
    this.usedBy.set(line, parents.map(({ dest }) => dest));
    return parents;
  }

  /** A make that was moved may have been moved together with the one that it uses. */
  #findUsed({ dest, madeIn }: Unlinked, path: string): string {
    const written = locate(this.reader.cwd, path);
    const places = [
      relocate(written, madeIn, dest),
      locate(dest, path),
      resolve(dest, relative(madeIn, written)),
    ];
    return places.find(exists) ?? written;
  }

  /** FCM and bld both leave a configuration that repeats a successful make. */
  #readFinished(dest: string, ownName: string, origin: Origin): DeclaredMake {
    const real = realPath(dest) ??
      refuse(`the used make ${dest} does not exist`, "Name the destination of a finished make.");
    if (this.#open.includes(real)) {
      refuse(`the make in ${dest} uses itself`, "Give each make its own destination.");
    }
    if (this.#open.length === LIMITS.depth) {
      refuse(`makes use one another more than ${LIMITS.depth} deep, which is the limit`);
    }
    return this.#finished.getOrInsertComputed(real, () => {
      const name = [ownName, ""].find((candidate) =>
        exists(makePaths(dest, candidate).onSuccess.file)
      ) ??
        refuse(`no make in ${dest} has succeeded`, "Run it to the end first.");
      const { file } = makePaths(dest, name).onSuccess;
      const isByFcm = !RECORD_BY_BLD.test(attempt(() => Deno.readTextFileSync(file)) ?? "");
      // FCM records each value as it is, with no backslash before a "$".
      const lineReader = new LineReader(this.reader, this.locations, { isLiteral: isByFcm });
      // Class defaults are not inherited, and may name properties of another release.
      const lines = lineReader.readFile({ place: file }, origin)
        .filter(({ modifiers }) => !modifiers.has("class"));
      const destLine = lines.find(({ label }) => label === "dest");
      const madeIn = destLine ? resolve("/", onePath(destLine)) : dest;
      const declarations = new Declarations(this.reader, { isFinished: true });
      return this.interpret({ file, dest, madeIn, name, isByFcm, declarations }, lines);
    });
  }
}

/** Where a make lists some files of a step. */
export function fileListOf(make: DeclaredMake, step: string, of: FileList["of"]): FileList {
  const { dest, madeIn, isByFcm } = make;
  const paths = makePaths(dest, make.name);
  const file = isByFcm ? paths.fcmContext : listPath(paths.cacheOf(step), of);
  return { file, isByFcm, dest, madeIn, step, of };
}

/** The list that a finished make has left, if it has. Early releases did not list all. */
export function findFileList(
  make: DeclaredMake,
  step: string,
  of: FileList["of"],
): FileList | undefined {
  const list = fileListOf(make, step, of);
  return exists(list.file) ? list : undefined;
}
