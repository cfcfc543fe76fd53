// Runs the commands of one step, and gathers what they print and which headers they read.

import { concat, toText } from "../base/bytes.ts";
import { attempt, remove, resolveThroughLinks, tempPathBeside } from "../base/disk.ts";
import { quote, tokens } from "../base/shell.ts";
import { type Plan, printsOutput, type Step } from "../plan/plan.ts";
import { commandLine, type StepCommand } from "../tools/command.ts";
import { namingOriginals } from "./advice/places.ts";
import type { Failure } from "./failure.ts";
import type { Log } from "./log.ts";
import { type ProcessOptions, runCommand } from "./process.ts";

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
  const { log, signal } = options;
  const launcher = step.kind === "compile" ? options.launcher : undefined;
  const env = { ...options.env, ...plan.environment };
  const launch = { env, shell: plan.shell, launcher, signal };
  if (!step.reportsHeaders) return await runInTurn(plan, step, launch, log);

  // A variable asks for the list, since a flag would change the command. Its value ends at a blank.
  const report = tempPathBeside(log.path);
  const asking = /\s/.test(report) ? env : { ...env, SUNPRO_DEPENDENCIES: `${report} x` };
  let result = await runInTurn(plan, step, { ...launch, env: asking }, log);
  let headers = readReport(report, step.commands[0].cwd);
  // Where that variable is set, ccache 4.7 claims success and does nothing.
  if (!headers && !result.failure && hasMadeNothing(step, result)) {
    result = await runInTurn(plan, step, launch, log);
  }
  if (!headers && !result.failure) headers = await askForHeaders(step.commands[0], report, launch);
  return { ...result, headers };
}

/** Runs a step's commands one after another, until one fails. */
async function runInTurn(
  plan: Plan,
  step: Step,
  launch: Omit<ProcessOptions, "cwd">,
  log: Log,
): Promise<CommandsResult> {
  const transcript = log.transcript();
  const stderr = (chunk: Uint8Array) => transcript.add(chunk);
  const chunks: Uint8Array[] | undefined = printsOutput(step) ? [] : undefined;
  const stdout = chunks ? (chunk: Uint8Array) => void chunks.push(chunk) : stderr;
  const lines: string[] = [];
  let failed: Pick<Failure, "command" | "ending"> | undefined;
  for (const { cwd, parts } of step.commands) {
    const command = commandLine(parts);
    lines.push(`$ cd ${quote(cwd)} && ${command}`);
    const { success, code, signal } = await runCommand(command, { ...launch, cwd, stdout, stderr });
    if (success) continue;
    failed = { command, ending: signal ? `killed by ${signal}` : `status ${code}` };
    break;
  }
  const printed = namingOriginals(plan, step, transcript.close(lines.join("\n")));
  const product = chunks && concat(chunks);
  return {
    failure: failed && { ...failed, step, printed, product: product && toText(product) },
    printed,
    product,
  };
}

function hasMadeNothing({ output, tempOutput }: Step, { product }: CommandsResult): boolean {
  return product ? product.length === 0 : !attempt(() => Deno.statSync(tempOutput ?? output));
}

/**
 * GCC ignores the variable under any `-M` flag, and the user's own list may leave out the system's
 * headers. So the source is pre-processed once more, with a flag that outranks the user's.
 */
async function askForHeaders(
  { cwd, parts }: StepCommand,
  report: string,
  launch: Omit<ProcessOptions, "cwd">,
): Promise<string[] | undefined> {
  const words = tokens(commandLine(parts))
    .filter((word, i, all) => word !== "-c" && word !== "-o" && all[i - 1] !== "-o");
  const question = `-E -o /dev/null -Xpreprocessor -MD -Xpreprocessor ${quote(report)}`;
  const ignore = () => {};
  const options = { ...launch, launcher: undefined, cwd, stdout: ignore, stderr: ignore };
  const { success } = await runCommand([...words, question].join(" "), options);
  const headers = readReport(report, cwd);
  return success ? headers : undefined;
}

/** Reads and removes a make rule that lists headers. */
function readReport(path: string, cwd: string): string[] | undefined {
  const bytes = attempt(() => Deno.readFileSync(path));
  if (!bytes) return undefined;
  remove(path);
  const [rule] = toText(bytes).replaceAll("\\\n", " ").split("\n");
  const words: string[] = rule.match(/(?:\\[ #]|\S)+/g) ?? [];
  return words.slice(words.findIndex((word) => word.endsWith(":")) + 1)
    .map((word) => resolveThroughLinks(cwd, word.replace(/\\([ #])|\$(\$)/g, "$1$2")));
}
