// The steps that make sources from templates. They must run before anything can be scanned.

import { basename } from "../../base/path.ts";
import { BldError } from "../../base/problem.ts";
import { quote } from "../../base/shell.ts";
import { settingName } from "../../config/advice.ts";
import { declared, homeOf, items, type ListItem } from "../../config/model.ts";
import { type Step, step } from "../plan.ts";
import type { Project } from "../project.ts";
import { findIncludedFiles } from "./template_inputs.ts";

export function generateSteps(project: Project): Step[] {
  const { config, files, tools } = project;
  return project.sources.flatMap((source) => {
    if (!source.template) return [];
    const { path, rule } = source.template;
    const { value, origin } = declared(config, "generate", rule)!;
    const setBy = { label: settingName(origin.file, "generate"), origin };
    const tool = { name: `GENERATE__${rule}`, text: String(value), setBy };
    const cwd = homeOf(origin);
    const { marks, named } = tools.generatorInfo(tool, cwd);
    const ofKind = (kind: string) => named.filter((file) => files.stat(file).kind === kind);
    const read = findIncludedFiles(project, [path, ...ofKind("file")], [cwd, ...ofKind("folder")]);
    const further = items(config, "generateInputs", [rule]).flatMap((item) =>
      filesOf(project, item)
    );
    return step({
      kind: "generate",
      output: source.path,
      source: path,
      original: { path, name: basename(path), package: source.package },
      commands: [{ cwd, parts: [tool, { text: quote(path) }] }],
      inputs: [...new Set([...read, ...further])],
      marks,
    });
  });
}

/** A file, or all the files in and below a folder. */
function filesOf(project: Project, { word: path, origin }: ListItem): string[] {
  const { kind } = project.files.stat(path);
  if (kind === "file") return [path];
  if (kind === "missing") {
    const notes = ["Name a file or a folder that the rule's command reads."];
    throw new BldError([{ message: `${path} does not exist`, origin, notes }]);
  }
  return [...project.files.list(path)].flatMap(([name, { isDirectory }]) => {
    const word = `${path}/${name}`;
    return isDirectory || project.files.stat(word).kind === "file"
      ? filesOf(project, { word, origin })
      : [];
  });
}
