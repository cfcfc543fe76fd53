// The templates in a project, and the rules that would make sources of them.

import { basename, dirname, extension } from "../../base/path.ts";
import { literalToolValue } from "../../config/typed/values.ts";
import type { Name } from "./code.ts";
import { productOf, type ProjectLayout } from "./layout.ts";

export interface TemplateGroup {
  /** Such as "fypp:f90". */
  readonly rule: string;
  readonly paths: readonly string[];
  /** A command that is likely to serve, as a tool value. */
  readonly command: string;
  /** The files that the templates include. */
  readonly inputs: readonly string[];
  /** What the user is to supply in the command. */
  readonly remark: string;
  /** The modules and headers that the results would give. */
  readonly gives: readonly Name[];
}

const FYPP_INCLUDE = /^[ \t]*#:include +["']([^"']+)/gm;
const MODULE = /^[ \t]*module[ \t]+(\w+)[ \t]*(?:!|$)/gim;

/** The templates whose results the project does not have, by rule. */
export function templateGroups({ files }: ProjectLayout): TemplateGroup[] {
  const present = new Set(files);
  // A .fypp among the headers is there for other templates to include.
  const templates = files.filter((path) =>
    productOf(path) && !present.has(productOf(path)!) && !/\/include\/[^./]+\.fypp$/.test(path)
  );
  const ruleOf = (path: string) => {
    const [tool, result] = [extension(path), extension(productOf(path)!)];
    return `${path === `${productOf(path)}.${tool}` ? `${result}.` : ""}${tool}:${result}`;
  };
  return [...Map.groupBy(templates, ruleOf)].map(([rule, all]) => {
    const text = all.map((path) => Deno.readTextFileSync(path)).join("\n");
    const captured = (
      pattern: RegExp,
    ) => [...new Set([...text.matchAll(pattern)].map(([, it]) => it))];
    const includes = captured(FYPP_INCLUDE);
    const inputs = files.filter((path) => includes.some((name) => path.endsWith(`/${name}`)));
    const paths = all.filter((path) => !inputs.includes(path));
    const tool = extension(all[0]);
    const fields = captured(/@(\w+)@/g);
    const words = tool === "in"
      ? ["sed", ...fields.flatMap((name) => ["-e", `s/@${name}@/VALUE/g`])]
      : [
        tool,
        ...new Set(inputs.map((path) => `-I${dirname(path)}`)),
      ];
    return {
      rule,
      paths,
      command: tool === "in" && fields.length === 0 ? "cat" : literalToolValue(words),
      inputs,
      remark: tool === "in"
        ? "with a value for each VALUE"
        : "with -DNAME=VALUE for what they leave open",
      gives: [
        ...captured(MODULE).map((name) => `module ${name.toLowerCase()}` as const),
        ...paths.map((path) => `header ${basename(productOf(path)!)}` as const),
      ],
    };
  });
}
