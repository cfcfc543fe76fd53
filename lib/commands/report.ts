// `bld report`.

import { BldError } from "../base/problem.ts";
import { readStore } from "../base/store.ts";
import { advise } from "../config/advice.ts";
import { type Config, foldersOf, stateFolder } from "../config/model.ts";
import { syntaxOf } from "../config/syntax.ts";
import { previewOf } from "../driver/preview.ts";
import type { Step } from "../plan/plan.ts";
import { analyse } from "../report/analysis.ts";
import { compareLinkers } from "../report/link_times.ts";
import { reportPage } from "../report/page.ts";
import { print, visible } from "../report/style.ts";
import { type Span, TIMELINE_FORMAT } from "../run/events.ts";
import type { Invocation, Run } from "./command.ts";
import { planOptions, writeOutput } from "./common.ts";
import { configToExplain } from "./explained.ts";

export const run: Run = async (invocation) => {
  const config = await configToExplain(invocation);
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
  const links = [...plan.steps.values()].filter(({ kind }) => kind === "link");
  const [slowest] = links.sort((a, b) => (timesOf(b).ms ?? 0) - (timesOf(a).ms ?? 0));
  const linking = slowest && await describeLinking(invocation, config, slowest);
  const page = reportPage(plan, timeline, analysis, linking);
  writeOutput(invocation, `${folders.root}/bld-report.html`, page);
  if (linking && invocation.options.get("output") !== "-") {
    print(invocation.stdout, `${visible(linking)}\n`);
  }
  return 0;
};

async function describeLinking(
  invocation: Invocation,
  config: Config,
  step: Step,
): Promise<string> {
  const env = { ...invocation.env, BLD_LINKER: "fastest" };
  // The warnings have been shown for the first plan.
  const { plan } = await previewOf(config, { ...planOptions(invocation), env, onEvent() {} });
  // FCM would warn of the setting in a file that it also reads.
  const isFcms = config.make !== undefined || syntaxOf(config.file) === "cfg";
  const [setting] = isFcms ? [] : advise(config.file, { key: "linker", value: "fastest" });
  const remedy = setting ?? "Set BLD_LINKER=fastest in the environment to use it.";
  return compareLinkers(step, plan, invocation.env, remedy);
}
