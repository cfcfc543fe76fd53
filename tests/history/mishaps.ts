// What may happen between a change and the build that is judged.

import { basename } from "../../lib/base/path.ts";
import { outputsOf } from "../outputs.ts";
import { BLD } from "../project.ts";
import { assert, assertEquals } from "../deps.ts";
import type { Stage } from "./stage.ts";
import { type Dice, pick } from "./world.ts";

const FOLDERS = ["bin", "inc", "lib", "obj", "ppsrc", "tmp"];

/** An output that is there and still wanted. Any other would pass for the user's own file, and stay. */
async function pickOutput(stage: Stage, dice: Dice): Promise<string | undefined> {
  const wanted = await stage.buildClean();
  const present = [...outputsOf(stage.project, stage.root).keys()];
  return pick(present.filter((path) => wanted?.has(path)), dice);
}

export const MISHAPS: Record<string, (stage: Stage, dice: Dice) => Promise<unknown> | unknown> = {
  "backdate": ({ project, written }) => {
    for (const path of written) Deno.utimeSync(project.path(path), 1e9, 1e9);
  },
  "delete an output": async (stage, dice) => {
    const path = await pickOutput(stage, dice);
    if (path && !stage.project.read(path).startsWith("the user's")) stage.project.remove(path);
  },
  "save a file over an output": async (stage, dice) => {
    const path = await pickOutput(stage, dice);
    if (path) stage.save(path);
  },
  "drop a file into an output folder": (stage, dice) =>
    stage.save(`${stage.root}${pick(FOLDERS, dice)}/${pick(["m0.lst", "main.d", "notes"], dice)}`),
  "save a file during the build": (stage) =>
    stage.build({
      onEvent(event) {
        if (event.type !== "start" || event.step.kind !== "compile") return;
        stage.save(`${stage.root}tmp/${basename(event.step.output).split(".")[0]}.nml`);
      },
    }),
  "move a header onto its copy, and back": async (stage, dice) => {
    const { project, root, files } = stage;
    const copyOf = (path: string) => `${root}inc/${basename(path)}`;
    const isOnly = (path: string) =>
      files.keys().every((other) => other === path || copyOf(other) !== copyOf(path));
    const headers = [...files.keys()].filter((path) => /^src.*\.(h|inc)$/.test(path));
    const header = pick(headers.filter((path) => project.has(copyOf(path)) && isOnly(path)), dice);
    if (!header || project.read(copyOf(header)).startsWith("the user's")) return;
    Deno.renameSync(project.path(header), project.path(copyOf(header)));
    await stage.build();
    assert(project.has(copyOf(header)), `${header} is lost`);
    Deno.renameSync(project.path(copyOf(header)), project.path(header));
  },
  "clean": async ({ project, config }) => {
    const { code, output } = await project.bld("build", "--clean", config);
    assertEquals(code, 0, output);
  },
  "interrupt the build": (stage, dice) => {
    const stop = new AbortController();
    let events = dice(16);
    return stage.build({ signal: stop.signal, onEvent: () => events-- === 0 && stop.abort() });
  },
  "fail after the module file": async (stage) => {
    stage.project.write({ "../fail": "" });
    await stage.build({ keepGoing: true });
    await stage.project.sh("rm -f ../fail");
  },
  "kill the build": ({ project, config, cacheDir }, dice) => {
    // The build dies with a compile done but not collected, after this many that were.
    project.write({
      "../lives": "x".repeat(dice(3)),
      "../killer": `#!/bin/sh\n"$@" || exit\ncd ${project.top}\n` +
        `grep -q x lives && echo $(cut -c2- lives) > lives || kill -9 $PPID`,
    });
    const options = ["-j1", "--launcher", `${project.top}/killer`, "--cache-dir", cacheDir];
    return project.run([...BLD, "build", ...options, config]);
  },
};
