// The mirror steps of a make: where each sends the extracts, and what is to be built there.

import { resolve } from "../../base/path.ts";
import { locate } from "../paths.ts";
import { type ConfigReader, quoted, refuse } from "../reader.ts";
import { type DeclaredMake, runs } from "./declare.ts";
import { checkName } from "./labels.ts";
import type { Locations } from "./locations/locations.ts";
import { type Mirror, type MirroredStep, type MirrorTarget, wordsOf } from "./model.ts";

/** A host, with or without a user. It can be taken neither for an option nor for shell text. */
const HOST = /^(\w[\w.+%@-]*@)?\w[\w.-]*$/;

export function readMirrors(
  make: DeclaredMake,
  reader: ConfigReader,
  locations: Locations,
): Mirror[] {
  const { classes, steps: { names, origin = { file: make.file } } } = make.declarations;
  return names.filter((name) => classes.get(name) === "mirror").flatMap((name) => {
    const extracts = names.slice(0, names.indexOf(name))
      .filter((earlier) => classes.get(earlier) !== "mirror");
    reader.at(origin, () => refuseBuilders(make, name, extracts));
    const declared = make.declarations.find(name, "target");
    const target = reader.at(declared?.origin ?? origin, () => {
      return readTarget(make, name, reader.cwd, locations);
    });
    if (!target) return [];
    const words = (property: string) => mirrorWords(make, name, property);
    const makeName = words("config-file.name").join(" ");
    const nameOrigin = make.declarations.find(name, "config-file.name")?.origin ?? origin;
    reader.at(nameOrigin, () => checkName(makeName));
    return {
      name,
      origin: declared!.origin,
      extracts,
      target,
      usedTargets: findUsedTargets(make, name, target, reader, locations),
      ssh: [...words("ssh"), ...words("ssh.flags")],
      rsync: [...words("rsync"), ...words("rsync.flags")],
      makeName,
      writesConfig: writesConfig(make, name),
      steps: readSteps(make, name, reader),
    };
  });
}

function mirrorWords({ declarations }: DeclaredMake, mirror: string, property: string) {
  return wordsOf({ class: "mirror", settings: declarations.of(mirror) }, property);
}

function writesConfig(make: DeclaredMake, mirror: string): boolean {
  return ["", "0"].includes(mirrorWords(make, mirror, "no-config-file").join(" "));
}

/** There are none unless each used make has a target that serves, and that this one leaves alone. */
function findUsedTargets(
  make: DeclaredMake,
  mirror: string,
  own: MirrorTarget,
  reader: ConfigReader,
  locations: Locations,
): MirrorTarget[] {
  if (!make.parents.every((parent) => hasMirrored(parent, mirror, make))) return [];
  const targets = make.parents.flatMap((parent) =>
    reader.at({ file: parent.file }, () => readTarget(parent, mirror, "/", locations)) ?? []
  );
  const isOwn = ({ path }: MirrorTarget) => resolve("/", path) === resolve("/", own.path);
  return targets.some(isOwn) ? [] : targets;
}

/** Whether the far end of a used make's mirror has all the steps that `make` wants there. */
function hasMirrored(used: DeclaredMake, mirror: string, make: DeclaredMake): boolean {
  if (!runs(used, mirror) || !writesConfig(used, mirror)) return false;
  const theirs = mirrorWords(used, mirror, "config-file.steps");
  return mirrorWords(make, mirror, "config-file.steps").every((step) => theirs.includes(step));
}

function refuseBuilders({ declarations }: DeclaredMake, mirror: string, earlier: string[]): void {
  const builder = earlier.find((step) => declarations.classes.get(step) !== "extract");
  if (builder === undefined) return;
  refuse(
    `the step ${builder} cannot come before ${mirror}, which sends only extracts`,
    `Put it after ${mirror} to run it here, or list it in ${mirror}.prop{config-file.steps}.`,
  );
}

function readTarget(
  { declarations }: DeclaredMake,
  mirror: string,
  cwd: string,
  locations: Locations,
): MirrorTarget {
  const label = `${mirror}.target`;
  // Models write `$host:$path`, and leave the host empty for this machine.
  const written = declarations.find(mirror, "target")?.words.join(" ").replace(/^:/, "") ||
    refuse(`the step ${mirror} has no target`, `Declare: ${label} = [[USER@]HOST:]PATH`);
  const [, host, path] = /^([^/:]*):(.*)$/s.exec(written) ?? [];
  if (host === undefined) return { path: locate(cwd, locations.parsePath(written, label, "fs")) };
  if (!HOST.test(host) || /^(:|\/\/)|\p{Cc}/u.test(path)) {
    refuse(`${quoted(written)} is not a host and a path`, `Write ${label} = [[USER@]HOST:]PATH`);
  }
  // Both ssh and rsync start in the home folder.
  return { host, path: path.replace(/^~(\/+|$)/, "") || "." };
}

function readSteps(
  make: DeclaredMake,
  mirror: string,
  reader: ConfigReader,
): MirroredStep[] {
  const { declarations } = make;
  const origin = declarations.find(mirror, "config-file.steps")?.origin ?? { file: make.file };
  return mirrorWords(make, mirror, "config-file.steps").flatMap((name) => {
    const kind = reader.at(origin, () => declarations.classOf(name));
    if (kind !== "preprocess" && kind !== "build") {
      const remedy = "List only steps that pre-process or build.";
      if (kind) reader.error(origin, `the step ${name} cannot run at a mirror's target`, remedy);
      return [];
    }
    const all = declarations.of(name);
    for (const source of all.filter((setting) => setting.name === "source" && !runs(make, name))) {
      const message = `${source.label} is not mirrored, since ${mirror} sends only extracts`;
      reader.warn(source.origin, message, "Extract these files as a project.");
    }
    return {
      name,
      class: kind,
      defaults: declarations.defaultsOf(kind),
      settings: all.filter((setting) => setting.name !== "source" && !setting.isDefault),
    };
  });
}
