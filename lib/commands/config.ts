// `bld config`: shows the settings in force, and the line that each came from.

import { resolve, shorten } from "../base/path.ts";
import { BldError, locationPrefix, type Origin } from "../base/problem.ts";
import { joinWords } from "../base/shell.ts";
import { suggest } from "../base/spelling.ts";
import { type Declaration, DECLARATIONS, type Key } from "../config/declarations.ts";
import { nearestSetting } from "../config/fcm_make/model.ts";
import { loadUsedBuilds } from "../config/load.ts";
import { type Config, type Entry, packageName, scopes, scopesOf } from "../config/model.ts";
import { realPath } from "../config/paths.ts";
import { syntaxOf } from "../config/syntax.ts";
import { KEYS, keysAt, namesOf, showPath } from "../config/typed/shape.ts";
import { previewOf } from "../driver/preview.ts";
import { writtenPath } from "../plan/project.ts";
import type { Caller } from "../report/caller.ts";
import { paint, print, visible } from "../report/style.ts";
import type { Source } from "../sources/discover.ts";
import { listSources } from "../sources/list.ts";
import type { Run } from "./command.ts";
import { surroundings, warnTo } from "./common.ts";
import { configToExplain } from "./explained.ts";

/** An entry; or, without an origin, a default. */
type Setting = Omit<Entry, "origin"> & { readonly origin?: Origin };

/** A setting, with the name and the value to show for it. */
interface Row extends Omit<Setting, "key"> {
  readonly key: string;
  readonly label: string;
  readonly cells: readonly [name: string, value: string];
}

const WIDEST_COLUMN = 40;

export const run: Run = async (invocation) => {
  const { options, stdout } = invocation;
  const config = await configToExplain(invocation);
  const rows = await (config.make ? rowsOfMake : rowsOfBuild)(
    invocation,
    config,
    options.get("for"),
  );
  print(stdout, options.has("json") ? asJson(config, rows) : asTable(invocation, rows));
  return 0;
};

async function rowsOfBuild(caller: Caller, own: Config, subject?: string): Promise<Row[]> {
  const inherited = await loadUsedBuilds(own);
  const { config } = inherited;
  const within = subject === undefined
    ? undefined
    : scopesFor(subject, await listSources(inherited, warnTo(caller)), caller.cwd);
  const nameOf = syntaxOf(config.file) === "cfg" ? labelOf : keyPathOf;
  return KEYS.flatMap((key) =>
    within && keysAt("package").includes(key) ? reaching(config, key, within) : all(config, key)
  ).map((setting) => ({
    ...setting,
    label: DECLARATIONS[setting.key].label,
    cells: [nameOf(setting), valueOf(setting)],
  }));
}

async function rowsOfMake(caller: Caller, config: Config, subject?: string): Promise<Row[]> {
  const within = subject === undefined ? undefined : scopesFor(
    subject,
    (await previewOf(config, { ...surroundings(caller), lenient: true })).sources,
    caller.cwd,
  );
  return config.make!.steps.flatMap(({ step }) =>
    step!.settings.filter((setting) =>
      !within || nearestSetting(step!, setting.name, within) === setting
    )
      .map(({ name, label: declared, scope, words, origin }): Row => {
        // A default of the class is shown under each step that takes it.
        const label = declared.replace(/^.*(?=\.prop\{)/, step!.name);
        const cells = [
          scope ? `${label}[${scope}]` : label,
          joinWords(words) || "(blank)",
        ] as const;
        return { key: name, label, scope, value: words, origin, cells };
      })
  );
}

/** The scopes that reach the package or the source file that the user means. */
function scopesFor(subject: string, sources: readonly Source[], cwd: string): readonly string[] {
  const name = packageName(subject);
  const packages = new Set(sources.flatMap((source) => scopesOf(source.package)));
  if (packages.has(name)) return scopesOf(name);
  const path = realPath(resolve(cwd, subject));
  const ways: ((source: Source) => boolean)[] = [
    (source) => source.within.includes(name),
    (source) => source.name === subject,
    (source) =>
      path !== undefined && [source.path, writtenPath(source)].map(realPath).includes(path),
  ];
  const found = ways.values().map((way) => sources.filter(way)).find(({ length }) => length > 0);
  if (found?.length === 1) return found[0].within;
  if (found) {
    const notes = [`Choose from ${found.map(({ within }) => within[0]).join(", ")}.`];
    throw new BldError([{ message: `several sources are named '${subject}'`, notes }]);
  }
  const known = [...packages, ...sources.flatMap(({ name, within }) => [name, within[0]])];
  const message = `there is no package or source file '${subject}'`;
  throw new BldError([{ message, notes: suggest(subject, known) }]);
}

/** Lists add up; of other values the last counts. */
function counting(entries: readonly Entry[]): readonly Entry[] {
  return typeof entries[0].value === "object" ? entries : entries.slice(-1);
}

function all(config: Config, key: Key): readonly Setting[] {
  return [...scopes(config, key).values()].flatMap(counting);
}

function reaching(config: Config, key: Key, within: readonly string[]): readonly Setting[] {
  const entries = within.toReversed().flatMap((scope) => scopes(config, key).get(scope) ?? []);
  if (entries.length > 0) return counting(entries);
  const { default: value }: Declaration = DECLARATIONS[key];
  return value === undefined || value === "" ? [] : [{ key, scope: "", value }];
}

function asJson({ file }: Config, rows: readonly Row[]): string {
  const settings = rows.map(({ key, label, scope, value, origin }) => (
    { key, label, scope, value, origin: origin ?? null }
  ));
  return `${JSON.stringify({ file, settings }, null, 2)}\n`;
}

function asTable({ cwd, stdout }: Caller, settings: readonly Row[]): string {
  const rows = settings.map(({ cells, origin }) => [...cells, sourceOf(origin, cwd)]);
  const [names, values] = [0, 1].map((column) =>
    rows.map((row) => row[column].length).filter((length) => length <= WIDEST_COLUMN)
      .reduce((a, b) => Math.max(a, b), 0)
  );
  return rows.map((row) => row.map(visible)).map(([name, value, source]) =>
    `${name.padEnd(names)}  ${value.padEnd(values)}  ${paint("dim", `# ${source}`, stdout)}\n`
  ).join("");
}

function labelOf({ key, scope }: Setting): string {
  return [DECLARATIONS[key].label, ...scope.split("/").filter(Boolean)].join("::");
}

function keyPathOf({ key, scope }: Setting): string {
  if (scope === "") return key;
  if (namesOf(key)) return showPath([key, scope]);
  if (keysAt("dependency").includes(key)) return showPath(["dependencies", scope, key]);
  return showPath([keysAt("program").includes(key) ? "programs" : "packages", scope, key]);
}

function valueOf({ key, value }: Setting): string {
  return [value].flat().join(" ") || (key === "exeDep" ? "(all objects)" : "(blank)");
}

function sourceOf(origin: Origin | undefined, cwd: string): string {
  if (!origin) return "default";
  const prefix = locationPrefix({ ...origin, file: shorten(cwd, origin.file) });
  return prefix.slice(0, -": ".length);
}
