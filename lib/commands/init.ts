// `bld init`: writes a first configuration for the sources in a folder.

import { attempt, writeIfChanged } from "../base/disk.ts";
import { resolve, shorten } from "../base/path.ts";
import { BldError } from "../base/problem.ts";
import { SEARCH_ORDER } from "../config/load.ts";
import { exists } from "../config/paths.ts";
import { printSettings } from "../config/print/print.ts";
import { FILE_NAMES, MANIFEST, type Syntax } from "../config/syntax.ts";
import { renderTypes, TYPES_FILE, TYPES_HEADER } from "../config/typed/types.ts";
import type { Caller } from "../report/caller.ts";
import { Meter } from "../report/meter.ts";
import { count, print, visible } from "../report/style.ts";
import type { Invocation, Run } from "./command.ts";
import { warnTo } from "./common.ts";
import { convertManifest } from "./convert/fpm.ts";
import { examineProject, type Findings } from "./init/findings.ts";
import { Machine } from "./init/machine.ts";
import { type Choice, chooseExtras, propose } from "./init/propose.ts";
import { describeChoices, listUnsettled } from "./init/remarks.ts";
import { findConfigAbove } from "./locate.ts";

/** Scripts rely on this suffix, which `bld init` has always given to programs. */
const PROGRAM_SUFFIX = ".exe";

export const run: Run = async (invocation) => {
  const { options, operands: [where = "."], cwd, stdout } = invocation;
  const folder = resolve(cwd, where);
  if (!attempt(() => Deno.statSync(folder))?.isDirectory) {
    const notes = ["Name the folder that holds the sources, or start one with 'bld new'."];
    throw new BldError([{ message: `${folder} is not a folder`, notes }]);
  }
  if (options.has("types")) {
    writeTypes(invocation, folder);
    return 0;
  }

  refuseSecond(folder);
  warnOfEnclosing(invocation, folder);
  const manifest = resolve(folder, MANIFEST);
  if (exists(manifest)) {
    const text = await convertManifest(
      invocation,
      manifest,
      chosenSyntax(invocation),
      PROGRAM_SUFFIX,
    );
    const file = visible(shorten(cwd, saveConfig(invocation, folder, text)));
    print(stdout, `Wrote ${file}, which is now read in place of ${MANIFEST}. Run 'bld build'.\n`);
    return 0;
  }

  const { file, findings, choices } = await writeConfig(invocation, folder, PROGRAM_SUFFIX);
  const unsettled = listUnsettled(findings, choices, chosenSyntax(invocation));
  const next = unsettled.length > 0
    ? "This is left for you to settle:"
    : findings.kept.length > 0
    ? "Run 'bld build'."
    : "Put sources under src/, then run 'bld build'.";
  const lines = [
    ...describeChoices(findings, choices),
    `Wrote ${shorten(cwd, file)} for ${count(findings.kept.length, "source")}. ${next}`,
  ];
  print(stdout, lines.map((line) => `${visible(line)}\n`).join(""));
  unsettled.forEach(warnTo(invocation));
  return 0;
};

/** Writes the configuration that suits the sources in `folder`, and for TypeScript its types. */
export async function writeConfig(
  invocation: Invocation,
  folder: string,
  programSuffix: string,
): Promise<{ file: string; findings: Findings; choices: Choice[] }> {
  using machine = new Machine(folder, invocation.env);
  const findings = await examineVisibly(invocation, folder, machine);
  const settings = propose(findings, machine, programSuffix);
  const file = saveConfig(
    invocation,
    folder,
    printSettings(settings, chosenSyntax(invocation), folder),
  );
  return { file, findings, choices: chooseExtras(findings, machine) };
}

/** Returns the file that it has written. */
function saveConfig(invocation: Invocation, folder: string, text: string): string {
  const syntax = chosenSyntax(invocation);
  const file = resolve(folder, FILE_NAMES[syntax]);
  if (syntax === "ts") writeTypes(invocation, folder);
  Deno.writeTextFileSync(file, text, { createNew: true });
  return file;
}

async function examineVisibly(
  { env, stderr }: Caller,
  folder: string,
  machine: Machine,
): Promise<Findings> {
  using meter = new Meter(stderr);
  return await examineProject(folder, env, machine, meter);
}

function chosenSyntax({ options }: Invocation): Syntax {
  return (options.get("to") ?? "ts") as Syntax;
}

/** A new configuration would overwrite an old one, or be taken in its place. */
function refuseSecond(folder: string): void {
  const file = SEARCH_ORDER.map((name) => resolve(folder, name))
    .find((path) => attempt(() => Deno.lstatSync(path)));
  if (!file) return;
  const notes = ["'bld convert' prints it in another syntax; 'bld init --types' writes its types."];
  throw new BldError([{ message: "there is a configuration already", origin: { file }, notes }]);
}

/** Commands look upwards for a configuration, so one in a sub-folder hides that of its project. */
function warnOfEnclosing(caller: Caller, folder: string): void {
  const file = findConfigAbove(folder);
  if (!file) return;
  const message = `commands that are run in ${folder} will no longer find this configuration`;
  const notes = ["If that folder is a part of this project, remove the new one."];
  warnTo(caller)({ message, origin: { file }, notes });
}

function writeTypes({ cwd, stdout }: Caller, folder: string): void {
  const file = resolve(folder, TYPES_FILE);
  const old = attempt(() => Deno.readTextFileSync(file));
  if (old && !old.startsWith(TYPES_HEADER)) {
    const message = "this file was not written by bld, and is left as it is";
    throw new BldError([{ message, origin: { file }, notes: ["Move it away, and try again."] }]);
  }
  const name = shorten(cwd, file);
  print(
    stdout,
    writeIfChanged(file, renderTypes()) ? `Wrote ${name}.\n` : `${name} is up to date.\n`,
  );
}
