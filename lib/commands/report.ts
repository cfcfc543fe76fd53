// `bld report`.

import { BldError } from "../base/problem.ts";
import { readStore } from "../base/store.ts";
import { foldersOf } from "../config/model.ts";
import { previewOf } from "../driver/preview.ts";
import { stateFolder } from "../plan/plan.ts";
import { analyse } from "../report/analysis.ts";
import { reportPage } from "../report/page.ts";
import { type Span, TIMELINE_FORMAT } from "../run/events.ts";
import type { Run } from "./command.ts";
import { configOrMakeOf, planOptions, writeOutput } from "./common.ts";

export const run: Run = async (invocation) => {
  const config = await configOrMakeOf(invocation);
  const folders = foldersOf(config);
  const timeline = readStore<Span[]>(`${stateFolder(folders)}/timeline`, TIMELINE_FORMAT);
  if (!timeline) {
    const notes = [
      config.make ? "Run 'bld make' first." : "Run 'bld build' first, with the direct executor.",
    ];
    throw new BldError([{ message: `no build in ${folders.root} has been timed`, notes }], "build");
  }
  const { plan, timesOf } = await previewOf(config, planOptions(invocation));
  const analysis = analyse(
    plan,
    (step) => timesOf(step).ms ?? 0,
    (step) => step.modules?.early ? timesOf(step).moduleMs : undefined,
  );
  writeOutput(invocation, `${folders.root}/bld-report.html`, reportPage(plan, timeline, analysis));
  return 0;
};
