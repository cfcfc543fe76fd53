// `deno task compile [--self-extracting | all | TARGET...]`: writes bld as one executable.

import { announce, BUNDLE, bundle, failureOf, giveUp, ROOT } from "./bundle.ts";
import { pack } from "./pack.ts";

const TARGETS = [
  "x86_64-unknown-linux-gnu",
  "aarch64-unknown-linux-gnu",
  "x86_64-apple-darwin",
  "aarch64-apple-darwin",
];
const HERE = Deno.build.target;

/** How `deno compile` names the stage at which it fetches its runtime stub. */
const NO_STUB = /Setting up base binary/;

function outputFor(target: string): string {
  return target === HERE ? "dist/bld" : `dist/bld-${target}`;
}

/** Tells whether an executable was made. */
async function compile(target: string): Promise<boolean> {
  // The bundle and not cli.ts, as Deno would leave out the modules behind `as string` imports.
  const options = ["-A", "--no-config", "--no-check", "--target", target];
  const failure = await failureOf("compile", ...options, "--output", outputFor(target), BUNDLE);
  if (failure === undefined) {
    announce(outputFor(target), "made by deno compile");
    return true;
  }
  if (!NO_STUB.test(failure)) giveUp(failure);
  console.error(`deno compile cannot download its runtime stub for ${target}.`);
  if (target === HERE) await packInstead();
  else console.error(`Nothing was made for it: the running Deno is for ${HERE}.`);
  return target === HERE;
}

async function packInstead(): Promise<void> {
  await pack(`${ROOT}/${BUNDLE}`, `${ROOT}/${outputFor(HERE)}`);
  announce(outputFor(HERE), `self-extracting, with Deno ${Deno.version.deno} inside`);
}

const request = Deno.args.join(" ") || HERE;
if (request === "--self-extracting") {
  await bundle();
  await packInstead();
} else {
  const targets = request === "all" ? TARGETS : request.split(" ");
  if (!targets.every((target) => target === HERE || TARGETS.includes(target))) {
    const usage = "Usage: deno task compile [--self-extracting | all | TARGET...]\nThe targets:";
    giveUp([usage, ...TARGETS].join("\n  "), 2);
  }
  await bundle();
  for (const target of targets) if (!await compile(target)) Deno.exitCode = 1;
}
