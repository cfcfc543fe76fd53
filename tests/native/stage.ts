// A project under the native conventions.

import type { Project } from "../project.ts";

/** Writes a `bld.toml` of these lines, which start at line 2, and the files. */
export function native(
  project: Project,
  lines: string,
  files: Record<string, string> = {},
): Project {
  const settings = lines.trim().replace(/^ +/gm, "");
  return project.write({ "bld.toml": `conventions = "native"\n${settings}`, ...files });
}

/** A program that includes headers, and prints an expression. */
export function printing(expression: string, ...headers: string[]): string {
  const lines = headers.map((name) => `#include ${name.startsWith("<") ? name : `"${name}"`}\n`);
  return `${lines.join("")}program main\n  print *, ${expression}\nend program\n`;
}
