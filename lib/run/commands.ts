// Runs the commands of one step, and gathers what they print and which headers they read.

import { concat, toText } from "../base/bytes.ts";
import { attempt, remove, resolveThroughLinks, tempPathBeside } from "../base/disk.ts";
import { quote } from "../base/shell.ts";
import type { Plan, Step } from "../plan/plan.ts";
import { commandLine } from "../tools/command.ts";
import type { Failure } from "./failure.ts";
import type { Log } from "./log.ts";
import { runCommand } from "./process.ts";

export interface CommandOptions {
  readonly env: Readonly<Record<string, string>>;
  readonly launcher?: readonly string[];
  readonly signal: AbortSignal;
  readonly log: Log;
}

export interface CommandsResult {
  readonly failure?: Failure;
  readonly printed: string;
  /** The output of a step that prints it. */
  readonly product?: Uint8Array;
  /** The headers that the tool says it read; absent if it did not say. */
  readonly headers?: readonly string[];
}

export async function runCommands(
  plan: Plan,
  step: Step,
  options: CommandOptions,
): Promise<CommandsResult> {
  const transcript = options.log.transcript();
  const stderr = (chunk: Uint8Array) => transcript.add(chunk);
  const product: Uint8Array[] | undefined = step.tempOutput ? undefined : [];
  // A variable asks for the list, since a flag would change the command. Its value ends at a blank.
  const draft = tempPathBeside(options.log.path);
  const report = step.reportsHeaders && !/\s/.test(draft) ? draft : undefined;
  const env = {
    ...options.env,
    ...plan.environment,
    ...report && { SUNPRO_DEPENDENCIES: `${report} x` },
  };
  const launcher = step.kind === "compile" ? options.launcher : undefined;

  const lines: string[] = [];
  let failed: Pick<Failure, "command" | "ending"> | undefined;
  for (const { cwd, parts } of step.commands) {
    const command = commandLine(parts);
    lines.push(`$ cd ${quote(cwd)} && ${command}`);
    const stdout = product ? (chunk: Uint8Array) => void product.push(chunk) : stderr;
    const launch = {
      cwd,
      env,
      shell: plan.shell,
      launcher,
      signal: options.signal,
      stdout,
      stderr,
    };
    const { success, code, signal } = await runCommand(command, launch);
    if (success) continue;
    failed = { command, ending: signal ? `killed by ${signal}` : `status ${code}` };
    break;
  }
  const printed = transcript.close(lines.join("\n"));
  return {
    failure: failed && { ...failed, step, printed },
    printed,
    product: product && concat(product),
    headers: report ? readReport(report, step.commands[0].cwd) : undefined,
  };
}

/** Reads and removes a make rule that lists headers. */
function readReport(path: string, cwd: string): string[] | undefined {
  const bytes = attempt(() => Deno.readFileSync(path));
  if (!bytes) return undefined;
  remove(path);
  const words = toText(bytes).replaceAll("\\\n", " ").match(/(?:\\[ #]|\S)+/g) ?? [];
  return words.filter((word) => word !== "x:")
    .map((word) => resolveThroughLinks(cwd, word.replace(/\\([ #])|\$(\$)/g, "$1$2")));
}
