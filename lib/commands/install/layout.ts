// Which of a build's files are installed, and where each goes below the prefix.

import { attempt } from "../../base/disk.ts";
import { basename, dirname, relative, stem } from "../../base/path.ts";
import type { Warn } from "../../base/problem.ts";
import { type Config, homeOf } from "../../config/model.ts";
import type { Plan, Step, Target } from "../../plan/plan.ts";
import { pkgConfigFile } from "./pkg_config.ts";

export interface InstalledFile {
  /** Its path from the prefix. */
  readonly place: string;
  readonly content: Uint8Array;
  readonly mode: number;
}

export const EXAMPLE = /(^|\/)(examples?|demos?)\//i;
const PUBLIC_FOLDER = /^(?:.*\/)?include\//;

/** The goals that are fit to install, and the headers of the libraries among them. */
export function productsOf(
  config: Config,
  plan: Plan,
  asked: readonly string[],
  warn: Warn,
): Target[] {
  const products = [...plan.goals.keys()].map((name) => plan.targets.get(name)!).filter(
    (target) => {
      const { name, kind, test } = target;
      if (kind === "object" || kind === "data") {
        warn({ message: `${name} is not installed, as it is no program, library or header` });
        return false;
      }
      return asked.includes(name) || !test && !EXAMPLE.test(pathOf(config, target));
    },
  );
  const members = products.flatMap((target) => membersOf(plan, target));
  return [...new Set([...products, ...members.length > 0 ? headersOf(config, plan, members) : []])];
}

/** The path of a target's source from the project's folder. */
function pathOf(config: Config, { source }: Target): string {
  return source ? relative(homeOf(config), source) : "";
}

/** The steps that compile the objects of a library. */
function membersOf({ steps, goals }: Plan, { name, kind }: Target): Step[] {
  if (kind !== "library") return [];
  const inputs = new Set(goals.get(name)!.flatMap((output) => steps.get(output)?.inputs ?? []));
  return [...inputs].flatMap((input) => steps.get(input) ?? [])
    .filter(({ kind }) => kind === "compile");
}

/** A project that has an `include` folder says by it which headers are public. */
function headersOf(config: Config, plan: Plan, members: readonly Step[]): Target[] {
  const headers = [...plan.targets.values()].filter(({ kind, name, source }) =>
    // A generated interface file is not named as its source is.
    kind === "include" && basename(source ?? "").startsWith(name)
  );
  const inInclude = headers.filter((header) => PUBLIC_FOLDER.test(pathOf(config, header)));
  const folders = new Set(members.map(({ original }) => dirname(original!.path)));
  return inInclude.length > 0
    ? inInclude
    : headers.filter(({ source }) => folders.has(dirname(source!)));
}

/** The files of products that have been built. `config` has its tool values expanded. */
export function installedFiles(
  config: Config,
  plan: Plan,
  products: readonly Target[],
  prefix: string,
): InstalledFile[] {
  const files = new Map<string, InstalledFile>();
  const add = (place: string, content: Uint8Array, mode = 0o644) =>
    files.set(place, { place, content, mode });
  for (const target of products) {
    const { name, kind, output } = target;
    if (kind === "include") {
      const path = pathOf(config, target);
      const below = PUBLIC_FOLDER.test(path) ? dirname(path.replace(PUBLIC_FOLDER, "")) : ".";
      add(`include/${below}/${name}`, Deno.readFileSync(output));
    } else if (kind !== "library") add(`bin/${name}`, Deno.readFileSync(output), 0o755);
    else {
      const forms = plan.goals.get(name)!.filter((path) => dirname(path) === dirname(output));
      const isShared = (path: string) => plan.steps.get(path)?.kind === "link";
      for (const path of forms) {
        add(`lib/${basename(path)}`, Deno.readFileSync(path), isShared(path) ? 0o755 : 0o644);
      }
      for (const { modules } of membersOf(plan, target)) {
        // Each compiler writes only some of the possible names.
        for (const module of modules?.names ?? []) {
          const path = `${modules?.folder ?? plan.folders.inc}/${module}`;
          const content = attempt(() => Deno.readFileSync(path));
          if (content) add(`include/${module}`, content);
        }
      }
      const short = stem(name).replace(/^lib/, "");
      const text = pkgConfigFile(config, short, prefix, forms.some(isShared));
      add(`lib/pkgconfig/${short}.pc`, new TextEncoder().encode(text));
    }
  }
  return [...files.values()];
}
