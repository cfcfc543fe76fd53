// Builds the same model with each tool in turn: from nothing, after a body edit, and with no change.

import { attempt } from "../../lib/base/disk.ts";
import { timeOwnShare, timeUnderWatch } from "./edits.ts";
import { writeFloor } from "./floor.ts";
import { BLD, DENO, median, settle, timed, weighed } from "./measure.ts";
import { Model } from "./model.ts";

export const TOOLS = ["bld", "floor", "ninja", "fcm"] as const;
export type Tool = typeof TOOLS[number];

const COMMANDS: Record<Tool, readonly string[]> = {
  bld: [...BLD, "build", "-j", "2", "bld.cfg"],
  floor: ["sh", "floor.sh"],
  ninja: ["ninja", "-C", "cmake", "-j", "2"],
  fcm: ["fcm", "build", "-j", "2", "bld.cfg"],
};

/** How each tool says that it compiles a file. */
const COMPILING: Partial<Record<Tool, RegExp>> = {
  bld: /^gfortran .* -c /gm,
  ninja: /Building Fortran object/g,
  fcm: /^gfortran .* -c /gm,
};

export interface Rounds {
  readonly full: number;
  readonly edit: number;
  readonly idle: number;
}

/** Medians, in seconds. What was not measured is NaN. */
export interface Figures extends Rounds {
  readonly megabytes: number;
  readonly editCompiles: number;
}

export interface Race {
  readonly figures: ReadonlyMap<Tool, Figures>;
  /** An empty Deno script, timed beside the builds with nothing to do. */
  readonly emptyScript: number;
  /** The stat calls of bld with nothing to do, less an empty script's, for each file in the tree. */
  readonly statsPerFile: number;
  /** The part of a body edit that is not its commands. */
  readonly ownShare: number;
  /** A body edit under `--watch`. */
  readonly watched: number;
}

export async function race(
  top: string,
  files: number,
  tools: readonly Tool[],
  rounds: Rounds,
): Promise<Race> {
  const models = new Map<Tool, Model>();
  const samples = new Map<string, number[]>();
  const note = (tool: string, measure: keyof Figures, value: number) =>
    samples.getOrInsert(`${tool} ${measure}`, []).push(value);
  const incremental = tools.filter((tool) => tool !== "floor");

  for (let round = 0; round < rounds.full; round++) {
    // Each round starts with another tool, so that none always has the machine's best minute.
    for (const tool of tools.map((_, i) => tools[(i + round) % tools.length])) {
      const model = await prepare(`${top}/${tool}-${files}`, files, tool);
      models.set(tool, model);
      const { seconds, megabytes } = weighed(model.root, COMMANDS[tool]);
      check(model);
      note(tool, "full", seconds);
      note(tool, "megabytes", megabytes);
      console.error(`${files} files, ${tool}: full build in ${seconds.toFixed(1)} s`);
    }
  }

  await settle();
  const empty = [...DENO, `${top}/empty.ts`];
  Deno.writeTextFileSync(`${top}/empty.ts`, "");
  for (let round = 0; round < rounds.idle; round++) {
    note("empty", "idle", timed(top, empty).seconds);
    for (const tool of incremental) {
      note(tool, "idle", timed(models.get(tool)!.root, COMMANDS[tool]).seconds);
    }
  }
  const { root } = models.get("bld")!;
  const present = timed(root, ["find", ".", "-type", "f"]).output.trim().split("\n").length;
  const statsPerFile = (statCalls(root, COMMANDS.bld) - statCalls(top, empty)) / present;

  // FCM compiles every file again, which at this size takes as long as its full build.
  const editing = incremental.filter((tool) => tool !== "fcm" || files < 1000);
  for (let round = 0; round < rounds.edit; round++) {
    for (const tool of editing) {
      const model = models.get(tool)!;
      await settle();
      model.editBody();
      const { seconds, output } = timed(model.root, COMMANDS[tool]);
      check(model);
      note(tool, "edit", seconds);
      note(tool, "editCompiles", output.match(COMPILING[tool]!)?.length ?? 0);
    }
  }

  const ownModel = models.get("bld")!;
  const ownShare = await timeOwnShare(ownModel, rounds.edit);
  const watched = await timeUnderWatch(ownModel, rounds.edit);
  check(ownModel);

  const of = (tool: string, measure: keyof Figures) =>
    median(samples.get(`${tool} ${measure}`) ?? []);
  const figures = tools.map((tool): [Tool, Figures] => [tool, {
    full: of(tool, "full"),
    edit: of(tool, "edit"),
    idle: of(tool, "idle"),
    megabytes: of(tool, "megabytes"),
    editCompiles: of(tool, "editCompiles"),
  }]);
  return {
    figures: new Map(figures),
    emptyScript: of("empty", "idle"),
    statsPerFile,
    ownShare,
    watched,
  };
}

/** A new tree. CMake's configure step is left out of its time. */
async function prepare(root: string, files: number, tool: Tool): Promise<Model> {
  attempt(() => Deno.removeSync(root, { recursive: true }));
  const model = new Model(root, files);
  if (tool === "floor") await writeFloor(root);
  if (tool === "ninja") {
    timed(root, ["cmake", "-G", "Ninja", "-B", "cmake", "-DCMAKE_Fortran_COMPILER=gfortran"]);
  }
  timed(root, ["sync"]);
  await settle();
  return model;
}

function check(model: Model): void {
  const printed = Number(timed(model.root, [`${model.root}/bin/main.exe`]).output);
  if (printed !== model.answer()) {
    throw new Error(`${model.root} printed ${printed}, not ${model.answer()}`);
  }
}

function statCalls(cwd: string, command: readonly string[]): number {
  const { output } = timed(cwd, [
    "strace",
    "-f",
    "-c",
    "-U",
    "calls",
    "-e",
    "trace=%%stat",
    ...command,
  ]);
  return Number(/(\d+) total\s*$/.exec(output)?.[1]);
}
