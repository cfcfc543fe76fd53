// `deno task bundle`: writes dist/bld.js, one script with nothing left to download.

import { digestText } from "../../lib/base/digest.ts";

export const ROOT = decodeURIComponent(new URL("../..", import.meta.url).pathname).slice(0, -1);
export const BUNDLE = "dist/bld.js";

/** Runs Deno in the repository's root, and gives what it said if it failed. */
export async function failureOf(...args: string[]): Promise<string | undefined> {
  const env = { NO_COLOR: "1", RUST_BACKTRACE: "0" };
  const ran = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT, env }).output();
  return ran.success ? undefined : new TextDecoder().decode(ran.stderr).trim();
}

export function giveUp(message: string, status = 1): never {
  console.error(message);
  Deno.exit(status);
}

export function announce(file: string, kind: string): void {
  const megabytes = Deno.statSync(`${ROOT}/${file}`).size / 1e6;
  console.log(`Wrote ${file} (${megabytes.toFixed(1)} MB): ${kind}`);
}

export async function bundle(): Promise<void> {
  // The bundler follows `as string` imports, but does not fetch the packages that they lead to.
  const failure = await failureOf("cache", "lib/deps.ts") ??
    await failureOf("bundle", "--platform=deno", "--output", BUNDLE, "cli.ts");
  if (failure !== undefined) giveUp(failure);
  // Each bundle carries its own digest, by which it tells what it remembered itself: see code.ts.
  const code = Deno.readTextFileSync(`${ROOT}/${BUNDLE}`);
  Deno.writeTextFileSync(`${ROOT}/${BUNDLE}`, code.replace("@BUNDLE_DIGEST@", digestText(code)));
  Deno.chmodSync(`${ROOT}/${BUNDLE}`, 0o755);
  announce(BUNDLE, "one script, which needs Deno");
}

if (import.meta.main) await bundle();
