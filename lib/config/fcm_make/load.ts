// Reads a make: its files, the declarations given as arguments, and the makes that it uses.

import { attempt } from "../../base/disk.ts";
import { basename, dirname } from "../../base/path.ts";
import { BldError, type Origin } from "../../base/problem.ts";
import { suggest } from "../../base/spelling.ts";
import { LIMITS } from "../limits.ts";
import type { MakeConfig, MakeStepConfig } from "../model.ts";
import { exists, locate, realPath } from "../paths.ts";
import { type ConfigReader, refuse } from "../reader.ts";
import { checkName, Declarations, type DeclaredMake } from "./declare.ts";
import { makePaths, type MakeRequest } from "./model.ts";
import { LineReader, refuseExtras } from "./read.ts";
import { Site } from "./site.ts";
import { stepConfigs } from "./steps.ts";
import { escapeWord, type MakeLine, printLines, toWords } from "./syntax.ts";

/**
 * Reads the make of a command that names only a file. A make's record of its own configuration
 * belongs to the folder that it lies in. Any other file is read as by `fcm make -f`, except that an
 * `fcm-make.cfg` goes into its own folder if no make has been in the working folder.
 */
export function readMakeFile(file: string, reader: ConfigReader): MakeConfig {
  const [, name, isRecord] = /^fcm-make(.*?)(-on-success|-as-parsed)?\.cfg$/.exec(basename(file)) ??
    [];
  const folder = dirname(file);
  if (isRecord) return readMake({ files: [file], directory: folder, name }, reader);
  const isOwn = name === "" && !exists(makePaths(reader.cwd, "").state);
  const isNamed = name && exists(makePaths(reader.cwd, name).state);
  return readMake({ files: [file], ...isNamed && { name } }, reader, isOwn ? folder : undefined);
}

/** `usualDest` is the destination if neither the request nor the declarations give one. */
export function readMake(
  request: MakeRequest,
  reader: ConfigReader,
  usualDest?: string,
): MakeConfig {
  const { cwd } = reader;
  const site = new Site(reader);
  const directory = request.directory === undefined ? undefined : locate(cwd, request.directory);
  const folder = directory ?? cwd;
  const searchPath = (request.searchPath ?? []).map((each) => locate(cwd, each));
  const files = findFiles(request, [folder, ...searchPath]);
  const lineReader = () => new LineReader(reader, site.toPath, searchPath);
  const lines = [
    ...files.flatMap((file) => lineReader().file(file)),
    ...lineReader().arguments(request.declarations ?? [], folder),
  ];
  reader.throwErrors();

  const file = files[0] ?? `${folder}/fcm-make.cfg`;
  const last = (label: string) => lines.findLast((line) => line.label === label && line.value);
  const name = request.name ?? last("name")?.value ?? "";
  reader.at({ file }, () => checkName(request.name ?? ""));
  const declaredDest = last("dest");
  const dest = directory ?? (declaredDest &&
    reader.at(
      declaredDest.origin,
      () => locate(cwd, site.toPath(onePath(declaredDest), declaredDest)),
    )) ??
    usualDest ?? cwd;

  const declarations = new Declarations(reader);
  for (const line of siteDefaults(site)) {
    reader.at(line.origin, () => declarations.declareDefault(line));
  }
  const makes = new MakeReader(reader, site);
  const make = makes.interpret({ file, dest, name, declarations }, lines);
  reader.throwErrors();
  const steps = stepConfigs(make, site, reader);
  reader.throwErrors();
  return {
    kind: "make",
    file,
    entries: [
      { key: "root", scope: "", value: dest, origin: declaredDest?.origin ?? { file } },
      { key: "dir", scope: "cache", value: makePaths(dest, name).state, origin: { file } },
    ],
    make: {
      name,
      steps,
      files: reader.files,
      asParsed: printLines(lines),
      onSuccess: printLines(repeatable(make, lines, steps, makes)),
    },
  };
}

function findFiles({ files = [], name = "", declarations = [] }: MakeRequest, folders: string[]) {
  return (files.length > 0 ? files : [`fcm-make${name}.cfg`]).flatMap((file) => {
    const places = [...new Set(folders.map((folder) => locate(folder, file)))];
    const found = places.find(exists);
    if (found || files.length === 0 && declarations.length > 0) return found ?? [];
    const siblings = attempt(() => [...Deno.readDirSync(dirname(places[0]))]) ?? [];
    throw new BldError([{
      message: `the configuration ${places.join(" or ")} does not exist`,
      notes: [
        ...suggest(basename(file), siblings.map(({ name }) => name)),
        "Name it with -f, or its folder with -C or -F.",
      ],
    }]);
  });
}

/** The value of a declaration that takes one path, whose blanks need no quotes. */
function onePath({ value }: MakeLine): string {
  return toWords(value).join(" ");
}

function siteDefaults(site: Site): MakeLine[] {
  const merging = site.lines("external.cfg").filter(({ label }) => /^diff3(\.flags)?$/.test(label))
    .map((line) => ({ ...line, label: "extract.prop", modifiers: new Map([[line.label, "1"]]) }));
  return [...merging, ...site.lines("make.cfg")];
}

/** Interprets the declarations of a make, and of those that it uses. */
class MakeReader {
  /** The destinations that each `use` line led to. */
  readonly usedBy = new Map<MakeLine, string[]>();
  readonly #finished = new Map<string, DeclaredMake>();
  /** The destinations of the makes that are being read, the first of which uses the second. */
  readonly #open: string[] = [];

  constructor(private readonly reader: ConfigReader, private readonly site: Site) {}

  interpret(make: Omit<DeclaredMake, "used">, lines: readonly MakeLine[]): DeclaredMake {
    const { declarations, dest, name } = make;
    const used = new Set<DeclaredMake>();
    this.#open.push(realPath(dest) ?? dest);
    for (const line of lines) {
      this.reader.at(line.origin, () => {
        if (line.label !== "use") return declarations.declare(line);
        refuseExtras(line, []);
        for (const word of toWords(line.value)) {
          const path = this.site.toPath(word, line);
          const places = [this.reader.cwd, dest].map((folder) => locate(folder, path));
          const parent = this.#use(places.find(exists) ?? places[0], name, line.origin);
          declarations.inherit(parent.declarations);
          for (const each of [...parent.used, parent]) used.add(each);
          this.usedBy.getOrInsert(line, []).push(parent.dest);
        }
      });
    }
    this.#open.pop();
    return { ...make, used: [...used] };
  }

  /** FCM and bld both leave a configuration that repeats a successful make. That is all we read. */
  #use(dest: string, ownName: string, origin: Origin): DeclaredMake {
    const real = realPath(dest) ??
      refuse(`the used make ${dest} does not exist`, "Name the destination of a finished make.");
    if (this.#open.includes(real)) {
      refuse(`the make in ${dest} uses itself`, "Give each make its own destination.");
    }
    if (this.#open.length === LIMITS.depth) {
      refuse(`makes use one another more than ${LIMITS.depth} deep, which is the limit`);
    }
    return this.#finished.getOrInsertComputed(real, () => {
      const name = [ownName, ""].find((each) => exists(makePaths(dest, each).onSuccess.file)) ??
        refuse(`no make in ${dest} has succeeded`, "Run it to the end first.");
      const { file } = makePaths(dest, name).onSuccess;
      // Its class defaults are not inherited, and may name properties of another release.
      const lines = new LineReader(this.reader, this.site.toPath).file(file, origin)
        .filter(({ modifiers }) => !modifiers.has("class"));
      return this.interpret(
        { file, dest, name, declarations: new Declarations(this.reader) },
        lines,
      );
    });
  }
}

/** `lines`, made to mean the same from any working folder. */
function repeatable(
  { dest, name, file }: DeclaredMake,
  lines: readonly MakeLine[],
  steps: readonly MakeStepConfig[],
  { usedBy }: MakeReader,
): MakeLine[] {
  const line = (label: string, paths: readonly string[], project?: string, variant?: string) => ({
    label,
    modifiers: new Map(variant ? [[variant, "1"]] : []),
    nameSpaces: project ? [project] : [],
    value: paths.map(escapeWord).join(" "),
    origin: { file },
  });
  const locations = steps.flatMap(({ step }) =>
    step.projects.flatMap(({ name, base, diffs, inherited }) => {
      const label = `${step.name}.location`;
      return [
        ...base && inherited.length === 0 ? [line(label, [base.folder], name)] : [],
        ...diffs.length > 0 ? [line(label, diffs.map(({ folder }) => folder), name, "diff")] : [],
      ];
    })
  );
  const kept = lines.filter(({ label }) => label !== "dest" && label !== "name")
    .map((each) => each.label === "use" ? line("use", usedBy.get(each) ?? []) : each);
  return [{ ...line("name", []), value: name }, line("dest", [dest]), ...kept, ...locations];
}
