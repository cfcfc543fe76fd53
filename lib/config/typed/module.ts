// Runs a `bld.config.ts`, and takes what it exports.

import type { Origin } from "../../base/problem.ts";
import type { ConfigReader } from "../reader.ts";
import type { ConfigContext } from "./bld.d.ts";

type Outcome = { data: unknown; readsProfile: boolean } | { error: string; stack?: string };

const NO_SUCH_PROFILE = "no-such-profile";

/** A process imports a file only once, so each later reading gets a worker with modules of its own. */
let hasImported = false;

/** The configuration that `file` exports or computes; undefined, after an error, if there is none. */
export async function runModule(
  file: string,
  text: string,
  context: ConfigContext,
  reader: ConfigReader,
) {
  const url = `file://${file.split("/").map(encodeURIComponent).join("/")}`;
  const run = hasImported ? evaluateInWorker : evaluate;
  hasImported = true;
  const outcome = await run(url, context);
  if ("error" in outcome) {
    const [message, ...details] = tidy(outcome.error).split("\n").filter((line) => line.trim());
    const origin = placeOf(`${outcome.error}\n${outcome.stack ?? ""}`, file);
    return void reader.error(origin, message ?? "an error was thrown", ...details);
  }
  if (outcome.data === undefined) {
    const remedy = "Write 'export default { ... }', or export a function that returns the object.";
    reader.error({ file }, "this file exports no configuration", remedy);
  }
  const { profile } = context;
  if (profile && outcome.readsProfile) {
    // Code that does not name it, and answers as it does for any other word, does not know it.
    const isNamed = text.split(/[^\w+-]+/).includes(profile);
    const other = isNamed || await evaluateInWorker(url, { ...context, profile: NO_SUCH_PROFILE });
    const expected = other !== true && "data" in other &&
      JSON.stringify(other.data)?.replaceAll(NO_SUCH_PROFILE, () => profile);
    if (expected !== JSON.stringify(outcome.data)) reader.selects(profile);
  }
  return outcome.data;
}

/** Its source text is also the worker's program, so it must refer to nothing outside itself. */
async function evaluate(url: string, context: ConfigContext): Promise<Outcome> {
  try {
    const exported = (await import(url)).default;
    let readsProfile = false;
    const watched = {
      env: context.env,
      get profile() {
        readsProfile = true;
        return context.profile;
      },
    };
    const data = await (typeof exported === "function" ? exported(watched) : exported);
    return { data, readsProfile };
  } catch (error) {
    if (!(error instanceof Error)) return { error: String(error) };
    return { error: error.message, stack: error.stack };
  }
}

function evaluateInWorker(url: string, context: ConfigContext): Promise<Outcome> {
  const program = `onmessage = async ({ data }) => {
    const outcome = await (${evaluate})(...data);
    try { postMessage(outcome); } catch { postMessage({ error: "a value is a function or other such code" }); }
  };`;
  const source = `data:text/javascript,${encodeURIComponent(program)}`;
  const worker = new Worker(source, { type: "module" });
  return new Promise<Outcome>((resolve) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = (event) => {
      event.preventDefault();
      resolve({ error: event.message });
    };
    worker.postMessage([url, context]);
  }).finally(() => worker.terminate());
}

const PLACE = /file:\/\/(\/[^\s)]*?):(\d+):\d+/g;

/** The innermost place in the configuration itself, or else in what it imports. */
function placeOf(trace: string, file: string): Origin {
  const places = [...trace.matchAll(PLACE)]
    .map(([place, path, line]) => ({ place, file: decodeURIComponent(path), line: Number(line) }))
    .filter(({ place }) => !place.startsWith(import.meta.url));
  const first = places.find((place) => place.file === file) ?? places[0];
  return first ? { file: first.file, line: first.line } : { file };
}

function tidy(message: string): string {
  return message.replace(/\x1b\[[\d;]*m/g, "").replace(/\s+at file:\/\/\S+/g, "")
    .replace("The module's source code could not be parsed", "syntax error");
}
