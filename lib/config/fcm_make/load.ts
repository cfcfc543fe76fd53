// Reads a make: its files, the declarations given as arguments, and the makes that it uses.

import { attempt } from "../../base/disk.ts";
import { basename, dirname } from "../../base/path.ts";
import { suggest } from "../../base/spelling.ts";
import type { MakeConfig } from "../model.ts";
import { exists, locate } from "../paths.ts";
import { type ConfigReader, refuse } from "../reader.ts";
import { Declarations } from "./declare.ts";
import { checkName } from "./labels.ts";
import { Keywords } from "./locations/keywords.ts";
import { follow, type Location, Locations, spell } from "./locations/locations.ts";
import { readMirrors } from "./mirror.ts";
import { makePaths } from "./layout.ts";
import type { MakeRequest } from "./model.ts";
import { COMMAND_LINE, findFile, LineReader } from "./read.ts";
import { recordLines } from "./record.ts";
import { readSiteDefaults, readSiteFiles } from "./site.ts";
import { stepConfigs } from "./steps.ts";
import { Subversion } from "./locations/subversion.ts";
import { type MakeLine, onePath, printLines } from "./syntax.ts";
import { MakeReader } from "./used.ts";

/** The environment in which `svn` runs; by default the process's. */
type Environment = Readonly<Record<string, string>> | undefined;

/**
 * Reads the make of a command that names only a file. A make's record of its own configuration
 * belongs to the folder that it lies in. Any other file is read as by `fcm make -f`, except that an
 * `fcm-make.cfg` goes into its own folder if no make has been in the working folder.
 */
export function readMakeFile(file: string, reader: ConfigReader, env: Environment): MakeConfig {
  const [, name, isRecord] = /^fcm-make(.*?)(-on-success|-as-parsed)?\.cfg$/.exec(basename(file)) ??
    [];
  const folder = dirname(file);
  if (isRecord) return readMake({ files: [file], directory: folder, name }, reader, env);
  const isOwn = name === "" && !exists(makePaths(reader.cwd, "").state);
  const isNamed = name && exists(makePaths(reader.cwd, name).state);
  const request = { files: [file], ...isNamed && { name } };
  return readMake(request, reader, env, isOwn ? folder : undefined);
}

/** `usualDest` is the destination if neither the request nor the declarations give one. */
export function readMake(
  request: MakeRequest,
  reader: ConfigReader,
  env: Environment,
  usualDest = reader.cwd,
): MakeConfig {
  const lines: MakeLine[] = [];
  const last = (label: string) => lines.findLast((line) => line.label === label && line.value);
  const nameSoFar = () => request.name ?? last("name")?.value ?? "";
  function destSoFar(): string {
    const line = last("dest");
    const declared = () => line && locations.parsePath(onePath(line), "dest");
    return locate(reader.cwd, request.directory ?? declared() ?? usualDest);
  }
  const svn = new Subversion(
    env,
    () => request.fresh ? undefined : makePaths(destSoFar(), nameSoFar()).svnAnswers,
  );
  const keywords = new Keywords(() => readSiteFiles("keyword.cfg", reader, locations));
  const locations: Locations = new Locations(reader, keywords, svn);

  const file = readDeclarations(request, reader, locations, lines);
  const name = nameSoFar();
  const destOrigin = last("dest")?.origin ?? { file };
  reader.at({ file }, () => checkName(request.name ?? ""));
  const dest = reader.at(destOrigin, destSoFar) ?? usualDest;
  reader.throwErrors();

  const declarations = new Declarations(reader);
  for (const line of readSiteDefaults(reader, locations)) {
    reader.at(line.origin, () => declarations.declareDefault(line));
  }
  const makes = new MakeReader(reader, locations);
  const own = { file, dest, madeIn: dest, name, isByFcm: false, declarations };
  const make = makes.interpret(own, lines);
  reader.throwErrors();
  const mirrors = readMirrors(make, reader, locations);
  const steps = stepConfigs(make, mirrors, reader, locations);
  reader.throwErrors();
  return {
    kind: "make",
    file,
    entries: [
      { key: "root", scope: "", value: dest, origin: destOrigin },
      { key: "dir", scope: "cache", value: makePaths(dest, name).state, origin: { file } },
    ],
    make: {
      name,
      description: last("description")?.value ?? "",
      steps,
      mirrors,
      files: reader.files,
      svnAnswers: svn.answers,
      asParsed: printLines(lines),
      onSuccess: printLines(recordLines(make, lines, makes.usedBy, { steps, mirrors })),
    },
  };
}

/** Adds the declarations of the files and the arguments to `lines`, and returns the first file. */
function readDeclarations(
  request: MakeRequest,
  reader: ConfigReader,
  locations: Locations,
  lines: MakeLine[],
): string {
  const { files = [], name = "", declarations = [], searchPath = [] } = request;
  const cwd = { place: reader.cwd };
  const folder = follow(cwd, { place: request.directory ?? "." });
  const origin = { file: COMMAND_LINE };
  const includePath = searchPath.flatMap((written) =>
    reader.at(origin, () => follow(cwd, locations.parse(written, "-F FOLDER"))) ?? []
  );
  const isOptional = files.length === 0 && declarations.length > 0;
  const found = (files.length > 0 ? files : [`fcm-make${name}.cfg`]).flatMap((written) =>
    reader.at(origin, () => {
      const file = locations.parse(written, "-f FILE");
      const places = [folder, ...includePath].map((start) => follow(start, file));
      return findFile(places, locations) ?? (isOptional ? undefined : refuseMissing(places));
    }) ?? []
  );
  const newReader = () => new LineReader(reader, locations, { lines, includePath });
  for (const file of found) newReader().readFile(file);
  newReader().readArguments(declarations, folder);
  reader.throwErrors();
  return found.length > 0 ? spell(found[0]) : `${folder.place}/fcm-make.cfg`;
}

function refuseMissing(places: readonly Location[]): never {
  const [{ place }] = places;
  const siblings = attempt(() => [...Deno.readDirSync(dirname(place))]) ?? [];
  refuse(
    `the configuration ${[...new Set(places.map(spell))].join(" or ")} does not exist`,
    ...suggest(basename(place), siblings.map(({ name }) => name)),
    "Name it with -f, or its folder with -C or -F.",
  );
}
