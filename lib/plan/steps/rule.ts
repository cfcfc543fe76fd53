// The step that runs a rule's command once.

import { basename, stem } from "../../base/path.ts";
import { joinWords, looseWords, quote } from "../../base/shell.ts";
import { settingName } from "../../config/advice.ts";
import { text } from "../../config/model.ts";
import { PLACEHOLDER, type RuleJob } from "../../sources/rules.ts";
import { type Step, step } from "../plan.ts";
import type { Project } from "../project.ts";
import { findIncludedFiles } from "./template_inputs.ts";

export function ruleStep(project: Project, job: RuleJob): Step {
  const { config, files, folders, tools } = project;
  const { rule, origin, folder, item, outputs: [output, ...furtherOutputs] } = job;
  const inputs = job.inputs.map((input) =>
    input.kind === "program" ? [`${folders.bin}/${input.name}`] : input.paths
  );
  const setBy = { label: settingName(origin.file, "command", rule), origin };
  const command = { text: fillIn(job, inputs), setBy };

  // The command is a script, in which any word may be a program. Those that are count as its tools.
  const words = looseWords(job.command.replace(PLACEHOLDER, "").replace(/[;&|()<>`]/g, " "));
  const programs = { text: `${text(config, "shell")} ${joinWords(words)}`, setBy };
  const { marks } = tools.generatorInfo(programs, "/");
  const written = job.inputs.flatMap((input) => input.kind === "files" ? input.paths : []);
  const named = words.filter((word) => word.startsWith("/") && files.stat(word).kind === "file");
  const starts = [...item ? [item] : [], ...written, ...named];
  const source = starts.at(0);
  return step({
    kind: "generate",
    output,
    furtherOutputs,
    source,
    original: source ? { path: source, name: basename(source), package: "" } : undefined,
    commands: [{ cwd: folder, parts: [command] }],
    inputs: [...new Set([...inputs.flat(), ...findIncludedFiles(project, starts, [])])],
    marks,
  });
}

/** The command with its placeholders replaced. `inputs` holds the files of each declared input. */
function fillIn(
  { command, item = "", outputs }: RuleJob,
  inputs: readonly (readonly string[])[],
): string {
  return command.replace(PLACEHOLDER, (_whole, name: string, number: string) => {
    if (name === "each") return quote(item);
    if (name === "stem") return quote(stem(item));
    const groups = name === "in" ? inputs : outputs.map((path) => [path]);
    return joinWords(number ? groups[Number(number) - 1] : groups.flat());
  });
}
