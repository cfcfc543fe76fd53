// `bld graph`.

import { previewOf } from "../driver/preview.ts";
import { around, asDot, asMermaid, moduleGraph, packageGraph } from "../report/graph.ts";
import { print, printJson } from "../report/style.ts";
import { wholeNumber } from "./arguments.ts";
import type { Run } from "./command.ts";
import { planOptions } from "./common.ts";
import { configToExplain } from "./explained.ts";

export const run: Run = async (invocation) => {
  const { options, cwd, stdout } = invocation;
  const depth = wholeNumber(invocation, "depth", 0) ?? 1;
  const { plan } = await previewOf(await configToExplain(invocation), planOptions(invocation));
  const modules = moduleGraph(plan);
  const whole = options.has("packages") ? packageGraph(modules) : modules;
  const centre = options.get("around");
  const graph = centre === undefined ? whole : around(whole, centre, depth, cwd);
  const format = options.has("json") ? "json" : options.get("format");
  if (format === "json") printJson(stdout, graph);
  else print(stdout, format === "mermaid" ? asMermaid(graph) : asDot(graph));
  return 0;
};
