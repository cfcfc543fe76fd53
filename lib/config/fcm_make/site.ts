// What a site or a user sets for every make: keywords for locations, and defaults of properties.

import { looseWords } from "../../base/shell.ts";
import { exists, locate } from "../paths.ts";
import type { ConfigReader } from "../reader.ts";
import { findInstallation, findShim } from "../shim/installation.ts";
import type { Locations } from "./locations/locations.ts";
import { LineReader } from "./read.ts";
import type { MakeLine } from "./syntax.ts";

/** The commands that `external.cfg` names, with or without `.flags`, and the class that runs each. */
const EXTERNAL_COMMANDS = new Map([["diff3", "extract"], ["ssh", "mirror"], ["rsync", "mirror"]]);

/** The declarations of the site's and the user's file of this name. */
export function readSiteFiles(
  name: "keyword.cfg" | "make.cfg" | "external.cfg",
  reader: ConfigReader,
  locations: Locations,
): MakeLine[] {
  return siteFolders(reader).map((folder) => locate(reader.cwd, `${folder}/${name}`))
    .filter(exists)
    .flatMap((file) => new LineReader(reader, locations).readFile({ place: file }));
}

/** The site's defaults of properties, as `CLASS.prop{...}`. */
export function readSiteDefaults(reader: ConfigReader, locations: Locations): MakeLine[] {
  const external = readSiteFiles("external.cfg", reader, locations).flatMap((line) => {
    const kind = EXTERNAL_COMMANDS.get(line.label.replace(/\.flags$/, ""));
    return kind ? { ...line, label: `${kind}.prop`, modifiers: new Map([[line.label, "1"]]) } : [];
  });
  return [...external, ...readSiteFiles("make.cfg", reader, locations)];
}

/** In rising priority. */
function siteFolders(reader: ConfigReader): string[] {
  const listed = reader.env("FCM_CONF_PATH");
  if (listed !== undefined) {
    // FCM separates the folders by blanks. Colons serve too, as does one folder with a blank in it.
    return listed.split(":").filter(Boolean)
      .flatMap((part) => exists(locate(reader.cwd, part)) ? part : looseWords(part));
  }
  const fcm = findShim(reader.env) ??
    reader.env("PATH")?.split(":").map((folder) => `${folder}/fcm`).find(exists);
  const home = reader.env("HOME");
  return [
    "/etc/fcm",
    ...fcm ? [`${findInstallation(locate(reader.cwd, fcm))}/etc/fcm`] : [],
    ...home ? [`${home}/.met-um/fcm`, `${home}/.metomi/fcm`] : [],
  ];
}
