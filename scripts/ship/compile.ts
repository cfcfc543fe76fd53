// `deno task compile [--self-extracting] [all | TARGET...]`: writes bld as one executable.

import { toText } from "../../lib/base/bytes.ts";
import { announce, BUNDLE, bundle, failureOf, giveUp, ROOT } from "./bundle.ts";
import { pack } from "./pack.ts";

/** The targets, each with the npm package that holds its Deno. */
const TARGETS = new Map([
  ["x86_64-unknown-linux-gnu", "@deno/linux-x64-glibc"],
  ["aarch64-unknown-linux-gnu", "@deno/linux-arm64-glibc"],
  ["x86_64-apple-darwin", "@deno/darwin-x64"],
  ["aarch64-apple-darwin", "@deno/darwin-arm64"],
]);
const HERE = Deno.build.target;

/** How `deno compile` names the stage at which it fetches its runtime stub. */
const NO_STUB = /Setting up base binary/;

function outputFor(target: string): string {
  return target === HERE ? "dist/bld" : `dist/bld-${target}`;
}

/** Tells whether `deno compile` could make the executable. */
async function compile(target: string): Promise<boolean> {
  // The bundle and not cli.ts, as Deno would leave out the modules behind `as string` imports.
  const options = ["-A", "--no-config", "--no-check", "--target", target];
  const failure = await failureOf("compile", ...options, "--output", outputFor(target), BUNDLE);
  if (failure === undefined) announce(outputFor(target), "made by deno compile");
  else if (!NO_STUB.test(failure)) giveUp(failure);
  else console.error(`deno compile cannot download its runtime stub for ${target}.`);
  return failure === undefined;
}

/** The path of this release of Deno for `target`, which is fetched into Deno's cache if need be. */
function denoFor(target: string): string | undefined {
  if (target === HERE) return Deno.execPath();
  const name = `${TARGETS.get(target)}@${Deno.version.deno}`;
  const args = ["info", "--no-config", "--json", `npm:${name}`];
  const env = { RUST_BACKTRACE: "0" };
  const ran = new Deno.Command(Deno.execPath(), { args, env, stderr: "inherit" }).outputSync();
  const folder = ran.success && JSON.parse(toText(ran.stdout)).npmPackages[name]?.localPath;
  if (folder) return `${folder}/deno`;
  console.error(`Nothing was made for ${target}: ${name} could not be had from npm.`);
}

const SELF_EXTRACTING = "--self-extracting";
const asked = Deno.args.filter((word) => word !== SELF_EXTRACTING);
const targets = asked.length === 0 ? [HERE] : asked.join() === "all" ? [...TARGETS.keys()] : asked;
if (!targets.every((target) => target === HERE || TARGETS.has(target))) {
  const usage = `Usage: deno task compile [${SELF_EXTRACTING}] [all | TARGET...]\nThe targets:`;
  giveUp([usage, ...TARGETS.keys()].join("\n  "), 2);
}
await bundle();
for (const target of targets) {
  if (!Deno.args.includes(SELF_EXTRACTING) && await compile(target)) continue;
  const deno = denoFor(target);
  if (!deno) Deno.exitCode = 1;
  else {
    await pack(`${ROOT}/${BUNDLE}`, deno, target, `${ROOT}/${outputFor(target)}`);
    announce(outputFor(target), `self-extracting, with Deno ${Deno.version.deno} inside`);
  }
}
