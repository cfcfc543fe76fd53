// `bld check`: finds what a build would refuse before its first compile, and checks the types.

import { toText } from "../base/bytes.ts";
import { attempt } from "../base/disk.ts";
import { dirname, shorten } from "../base/path.ts";
import { BldError, type Warn } from "../base/problem.ts";
import { loadConfig, loadUsedBuilds } from "../config/load.ts";
import { syntaxOf } from "../config/syntax.ts";
import { renderTypes, TYPES_FILE, TYPES_HEADER } from "../config/typed/types.ts";
import { previewOf } from "../driver/preview.ts";
import { printProblem } from "../report/diagnostics.ts";
import { count, print } from "../report/style.ts";
import { listSources } from "../sources/list.ts";
import { refuseLeftovers } from "../state/owned/leftovers.ts";
import type { Environment } from "../tools/environment.ts";
import type { Run } from "./command.ts";
import { surroundings } from "./common.ts";
import { loadOptions } from "./locate.ts";

export const run: Run = async (invocation) => {
  const { operands: [where], cwd, env, stdout } = invocation;
  let warnings = 0;
  const warn: Warn = (problem) => {
    warnings++;
    printProblem(invocation, problem, "warning");
  };
  const config = await loadConfig(where, { ...loadOptions(invocation, where), warn });
  const isEmpty = !config.make &&
    (await listSources(await loadUsedBuilds(config), () => {})).length === 0;
  // A configuration may be written before its sources are.
  if (isEmpty) warn({ message: "there are no sources", origin: { file: config.file } });
  const preview = isEmpty ? undefined : await previewOf(config, {
    ...surroundings(invocation),
    onEvent: (event) => event.type === "warning" && warn(event.problem),
  });
  // A build removes the leftovers that are its own. The steps of a make each have other records.
  if (preview && !config.make) refuseLeftovers(preview.state, preview.plan, () => true);
  const typed = syntaxOf(config.file) === "ts" && checkTypes(config.file, env, warn);

  const findings = [
    ...config.make ? [count(config.make.steps.length, "step")] : [],
    count(preview?.sources.length ?? 0, "file"),
    ...typed ? ["types checked"] : [],
    ...warnings > 0 ? [count(warnings, "warning")] : [],
  ];
  print(stdout, `${shorten(cwd, config.file)} is valid (${findings.join(", ")})\n`);
  return 0;
};

/** Tells whether the types could be checked. It is an error if they are wrong. */
function checkTypes(file: string, env: Environment, warn: Warn): boolean {
  const origin = { file };
  const refresh = ["Run 'bld init --types' in its folder."];
  const types = attempt(() => Deno.readTextFileSync(`${dirname(file)}/${TYPES_FILE}`));
  if (types === undefined && Deno.readTextFileSync(file).includes(`./${TYPES_FILE}`)) {
    warn({ message: `types not checked: there is no ${TYPES_FILE}`, origin, notes: refresh });
    return false;
  }
  if (types?.startsWith(TYPES_HEADER) && types !== renderTypes()) {
    warn({ message: `its ${TYPES_FILE} is from another release of bld`, origin, notes: refresh });
  }

  // In a compiled binary, the running program is bld itself.
  const deno = Deno.build.standalone ? "deno" : Deno.execPath();
  const args = ["check", "--quiet", "--no-lock", file];
  const command = new Deno.Command(deno, {
    args,
    cwd: dirname(file),
    env: { ...env, NO_COLOR: "1" },
    clearEnv: true,
  });
  const result = attempt(() => command.outputSync());
  if (!result) warn({ message: "types not checked: there is no deno on PATH", origin });
  else if (!result.success) {
    const notes = [toText(result.stderr).trim()];
    throw new BldError([{ message: "it does not pass 'deno check'", origin, notes }]);
  }
  return result !== undefined;
}
