// `bld init`: writes a first configuration for the sources in a folder.

import { attempt, writeIfChanged } from "../base/disk.ts";
import { resolve, shorten } from "../base/path.ts";
import { BldError } from "../base/problem.ts";
import { SEARCH_ORDER } from "../config/load.ts";
import { printSettings } from "../config/print/print.ts";
import { FILE_NAMES, type Syntax } from "../config/syntax.ts";
import { renderTypes, TYPES_FILE, TYPES_HEADER } from "../config/typed/types.ts";
import type { Caller } from "../report/caller.ts";
import { count, print, visible } from "../report/style.ts";
import type { Run } from "./command.ts";
import { warnTo } from "./common.ts";
import { findLayout } from "./init/layout.ts";
import { Machine } from "./init/machine.ts";
import { resolveNeeds } from "./init/needs.ts";
import { propose } from "./init/propose.ts";
import { survey } from "./init/survey.ts";
import { unsettled } from "./init/unsettled.ts";

export const run: Run = (invocation) => {
  const { options, operands: [where = "."], cwd, env, stdout } = invocation;
  const syntax = (options.get("to") ?? "ts") as Syntax;
  const folder = resolve(cwd, where);
  if (!attempt(() => Deno.statSync(folder))?.isDirectory) {
    const notes = ["Name the folder that holds the sources."];
    throw new BldError([{ message: `${folder} is not a folder`, notes }]);
  }
  if (options.has("types")) {
    writeTypes(invocation, folder);
    return Promise.resolve(0);
  }

  refuseSecond(folder);
  const file = resolve(folder, FILE_NAMES[syntax]);
  const layout = findLayout(folder, env);
  const machine = new Machine(folder, env);
  const found = survey(layout, machine);
  const needs = resolveNeeds(layout, found, machine);
  const text = printSettings(propose(layout, found, needs, machine), syntax, folder);
  if (syntax === "ts") writeTypes(invocation, folder);
  Deno.writeTextFileSync(file, text, { createNew: true });

  const open = unsettled(layout, needs, syntax);
  const next = open.length > 0
    ? "This is left for you to settle:"
    : needs.kept.length > 0
    ? "Run 'bld build'."
    : "Put sources under src/, then run 'bld build'.";
  const sources = count(needs.kept.length, "source");
  print(stdout, `Wrote ${visible(shorten(cwd, file))} for ${sources}. ${next}\n`);
  open.forEach(warnTo(invocation));
  return Promise.resolve(0);
};

/** A new configuration would overwrite an old one, or be taken in its place. */
function refuseSecond(folder: string): void {
  const file = SEARCH_ORDER.map((name) => resolve(folder, name))
    .find((path) => attempt(() => Deno.lstatSync(path)));
  if (!file) return;
  const notes = ["'bld convert' prints it in another syntax; 'bld init --types' writes its types."];
  throw new BldError([{ message: "there is a configuration already", origin: { file }, notes }]);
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
