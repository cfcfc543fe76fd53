// The manual's examples, so that tests run the very text that people read.

import { assert, assertEquals } from "../deps.ts";
import { CHECKOUT, type Project } from "../project.ts";

/** The code blocks of a page that have a name after their language. */
export function namedBlocks(path: string) {
  const text = Deno.readTextFileSync(`${CHECKOUT}/${path}`);
  return [...text.matchAll(/^```(\w+) (\S+)\n(.*?)^```$/gms)]
    .map(([, language, name, body]) => ({ language, name, body }));
}

/** The block of `docs/<page>.md` that has this name. */
export function example(page: string, name: string): string {
  const block = namedBlocks(`docs/${page}.md`).find((block) => block.name === name);
  assert(block, `docs/${page}.md has no example '${name}'`);
  return block.body;
}

/**
 * Does what a page shows, in one shell: it runs the blocks called `walk`, and writes those that are
 * named after a file. Each command of a `console` block must print what stands below it, and must
 * fail just if that holds an error. With another name than `walk`, only those blocks are run.
 */
export async function walk(project: Project, path: string, walked = "walk"): Promise<void> {
  const sessions: { command: string; shown: string }[] = [];
  const script: string[] = [];
  for (const { language, name, body } of namedBlocks(path)) {
    if (name !== walked) {
      if (walked === "walk") script.push(fileCommand(name, body));
    } else if (language === "console") {
      for (const [, command, shown] of body.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
        const log = `${project.top}/printed-${sessions.length}`;
        script.push(`status=0; { ${command}\n} > ${log} 2>&1 || status=$?`);
        script.push(`echo $status > ${log}.status`);
        sessions.push({ command, shown });
      }
    } else script.push(body);
  }
  assert(namedBlocks(path).some(({ name }) => name === walked), `${path} has no '${walked}'`);
  await project.sh(script.join("\n"));

  for (const [i, { command, shown }] of sessions.entries()) {
    const printed = project.read(`${project.top}/printed-${i}`);
    const hasFailed = Number(project.read(`${project.top}/printed-${i}.status`)) !== 0;
    assert(patternOf(shown).test(printed), `${path}: '${command}' printed:\n${printed}`);
    assertEquals(hasFailed, shown.includes("error:"), `${path}: the status of '${command}'`);
  }
}

/** The shell text for a block that shows a file, or a change to the configuration. */
function fileCommand(name: string, body: string): string {
  const text = `<<'END'\n${body}END`;
  if (name === "written") return `diff - bld.config.ts ${text}`;
  if (name === "added") return `sed -i '/^export default/r /dev/stdin' bld.config.ts ${text}`;
  if (name === "appended") return `cat >> bld.toml ${text}`;
  return name.includes(".") ? `mkdir -p $(dirname ${name}); cat > ${name} ${text}` : "";
}

/** Output must be as it is shown, but for times. `...` stands for any lines, or for part of one. */
function patternOf(shown: string): RegExp {
  const lines = shown.split("\n").slice(0, -1).map((line) => {
    if (line === "...") return "(.*\n)*";
    const pieces = line.replace(/, in [\d.]+ s$/, ", in ... s").split("...");
    return `${pieces.map((piece) => RegExp.escape(piece)).join(".*")}\n`;
  });
  return new RegExp(`^${lines.join("")}$`);
}
