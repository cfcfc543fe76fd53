// `bld targets`.

import { shorten } from "../base/path.ts";
import { previewOf } from "../driver/preview.ts";
import { columns, print, printJson } from "../report/style.ts";
import type { Run } from "./command.ts";
import { planOptions } from "./common.ts";
import { configToExplain } from "./explained.ts";

const ORDER = ["program", "library", "script", "data", "object", "include"];

export const run: Run = async (invocation) => {
  const { options, cwd, stdout } = invocation;
  const { plan } = await previewOf(await configToExplain(invocation), {
    ...planOptions(invocation),
    lenient: true,
  });
  const targets = [...plan.targets.values()]
    .map(({ name, kind, output, source }) => ({
      name,
      kind,
      default: plan.goals.has(name),
      output,
      source,
    }))
    .filter((target) =>
      options.has("all") || target.default || !["object", "include"].includes(target.kind)
    )
    .sort((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind) || (a.name < b.name ? -1 : 1));
  if (options.has("json")) printJson(stdout, { targets });
  else {
    const rows = targets.map((target) => [
      target.name,
      target.kind + (target.default ? " (default)" : ""),
      shorten(cwd, target.source ?? ""),
    ]);
    print(stdout, columns(rows));
  }
  return 0;
};
