// The benchmark: `deno task bench [small] [large] [chain] [wide] [headers] [--without-fcm]`.
// It prints Markdown.

import { chain } from "./chain.ts";
import { headers } from "./headers.ts";
import { table, timed } from "./measure.ts";
import { type Race, race, type Tool, TOOLS } from "./race.ts";
import { wide } from "./wide.ts";

const PARTS = ["small", "large", "chain", "wide", "headers"];
const NAMES: Record<Tool, string> = {
  bld: "bld",
  floor: "The floor",
  ninja: "CMake with Ninja",
  fcm: "FCM",
};

const asked = Deno.args.filter((word) => word !== "--without-fcm");
const tools = TOOLS.filter((tool) => tool !== "fcm" || asked.length === Deno.args.length);
const needed = [
  "gfortran",
  "cmake",
  "ninja",
  "time",
  "strace",
  ...tools.filter((tool) => tool === "fcm"),
];
const missing = needed.filter((name) =>
  !timed("/", ["sh", "-c", `which ${name} || :`]).output.startsWith("/")
);
if (missing.length > 0 || asked.some((word) => !PARTS.includes(word))) {
  console.error(
    missing.length > 0
      ? `The benchmark needs: ${missing.join(", ")}`
      : `Its parts are: ${PARTS.join(", ")}`,
  );
  Deno.exit(2);
}
if (tools.includes("fcm") && !timed("/", ["fcm", "--version"]).output.startsWith("FCM")) {
  console.error("The fcm on PATH is not FCM itself. Is it a shim?");
  Deno.exit(2);
}
const wants = (part: string) => asked.length === 0 || asked.includes(part);

const top = Deno.makeTempDirSync({ prefix: "bld-bench-" });
try {
  const small = wants("small")
    ? await race(top, 300, tools, { full: 3, edit: 5, idle: 21 })
    : undefined;
  if (small) console.log(results("300 files", small));
  const large = wants("large")
    ? await race(top, 3000, tools, { full: 1, edit: 5, idle: 7 })
    : undefined;
  if (large) console.log(results("3,000 files", large));
  if (small && large) {
    const [few, many] = [small, large].map(({ figures }) => figures.get("bld")!.full);
    console.log(`Ten times the files take bld ${(many / few).toFixed(1)} times as long.\n`);
  }
  if (wants("chain")) console.log(chain(top));
  if (wants("wide")) console.log(wide(top));
  if (wants("headers")) console.log(await headers(top));
} finally {
  Deno.removeSync(top, { recursive: true });
}

function results(title: string, result: Race): string {
  const { figures, emptyScript, statsPerFile, ownShare, watched } = result;
  const own = figures.get("bld")!;
  const time = (seconds: number, base: number) =>
    Number.isNaN(seconds)
      ? ""
      : `${seconds.toPrecision(3)} s${
        seconds === base ? "" : ` (${(seconds / base).toPrecision(3)}×)`
      }`;
  const rows = [...figures].map(([tool, { full, edit, editCompiles, idle, megabytes }]) => [
    NAMES[tool],
    time(full, own.full),
    time(edit, own.edit),
    Number.isNaN(editCompiles) ? "" : String(editCompiles),
    time(idle, own.idle),
    `${megabytes.toFixed(0)} MB`,
  ]);
  const floor = own.full / figures.get("floor")!.full;
  return table([
    [title, "Full build", "Body edit", "Its compiles", "Nothing to do", "Peak memory"],
    ...rows,
  ]) +
    `\nbld's full build is ${floor.toFixed(3)} of the floor. With nothing to do it takes ` +
    `${(1000 * (own.idle - emptyScript)).toFixed(0)} ms more than an empty Deno script ` +
    `(${(1000 * emptyScript).toFixed(0)} ms), and makes ${
      statsPerFile.toFixed(2)
    } stat calls for each file. ` +
    `Of a body edit, ${ownShare.toPrecision(3)} s is its own time. ` +
    `Under --watch, the edit takes ${watched.toPrecision(3)} s.\n`;
}
