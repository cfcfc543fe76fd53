// Finds the defaults that someone has edited in a copy of FCM. bld does not read them there.

import { attempt } from "../../base/disk.ts";
import type { Origin, Problem } from "../../base/problem.ts";
import { type Declaration, OUTPUT_SUFFIXES, TOOLS } from "../declarations.ts";
import { PROPERTIES } from "../fcm_make/properties.ts";

/** A default as a file of FCM's has it. */
interface Default {
  readonly name: string;
  readonly value: string;
  readonly origin: Origin;
}

/** The defaults of FCM's early releases that are not bld's, and that no one has edited. */
const STOCK_VALUES: Readonly<Record<string, readonly string[]>> = {
  "tool::ld": ["ld"],
  "tool::shell": ["/usr/bin/ksh", "/bin/ksh"],
};

/** Where `fcm make` has the defaults of each class of step. */
const TASK_FILES = {
  build: ["Archive", "Link"]
    .concat(["C", "CXX", "Fortran"].flatMap((name) => [`Compile/${name}`, `Link/${name}`])),
  preprocess: ["Preprocess/C", "Preprocess/Fortran"],
} as const;

/** A line of a Perl hash whose value is plain text. */
const PERL_PAIR = /^\s*'?([\w.-]+)'?\s*=>\s*(?:'([^']*)'|"([^"]*)")\s*(?:,|#|$)/;
const PERL_HASH = /^\s*(\w+)\s*=>\s*\{\s*(?:#|$)/;

/** A warning for each, with the declaration that has the same effect. `top` holds FCM's `bin`. */
export function findEditedDefaults(top: string): Problem[] {
  return [...editsOfBuild(top), ...centralSettings(top), ...editsOfMake(top)];
}

function editsOfBuild(top: string): Problem[] {
  const tools = Object.values<Declaration>(TOOLS).filter(({ label }) => !/::make/.test(label));
  const usual = new Map<string, unknown>([
    ...tools.map((tool) => [tool.label, tool.default] as const),
    ...Object.entries(OUTPUT_SUFFIXES).map(([type, to]) => [`outfile_ext::${type}`, to] as const),
  ]);
  const isEdited = ({ name, value }: Default) =>
    usual.has(name) && usual.get(name) !== value && !STOCK_VALUES[name]?.includes(value);
  return ["Fcm", "FCM1"]
    .flatMap((folder) => readPerlDefaults(`${top}/lib/${folder}/Config.pm`, "tool"))
    .filter(isEdited)
    .map((edit) => warnOf(edit, `Add to the model's bld.cfg: ${edit.name} ${edit.value}`));
}

/** FCM's first releases also take defaults from an `fcm.cfg`, as `set::LABEL VALUE`. */
function centralSettings(top: string): Problem[] {
  const setting = /^\s*set::((?:tool|outfile_ext|infile_ext)::\S+)\s*([^#]*)/i;
  return [`${top}/etc/fcm.cfg`, `${top}/bin/fcm.cfg`].flatMap(readLines).flatMap(
    ([text, origin]) => {
      const [, label, written] = setting.exec(text) ?? [];
      if (label === undefined) return [];
      const [name, value] = [label.toLowerCase(), written.trim()];
      const isForBuilds = !/^tool::(make|diff|graphic|mirror|remote)/.test(name);
      if (!isForBuilds) return [];
      return warnOf({ name, value, origin }, `Add to the model's bld.cfg: ${name} ${value}`);
    },
  );
}

function editsOfMake(top: string): Problem[] {
  return (["build", "preprocess"] as const).flatMap((kind) => {
    const isEdited = ({ name, value }: Default) => {
      const usual = PROPERTIES[kind].get(name)?.default.join(" ");
      return usual !== undefined && usual !== value;
    };
    return TASK_FILES[kind]
      .flatMap((task) => readPerlDefaults(`${top}/lib/FCM/System/Make/Build/Task/${task}.pm`))
      .filter(isEdited)
      .map((edit) =>
        warnOf(edit, `Add to ${top}/etc/fcm/make.cfg: ${kind}.prop{${edit.name}} = ${edit.value}`)
      );
  });
}

/**
 * The plain values of a file's hashes. With `outermost`, each is named `HASH::KEY` after the last hash
 * that was opened by name, or after `outermost` if none was.
 */
function readPerlDefaults(file: string, outermost?: string): Default[] {
  const defaults: Default[] = [];
  let hash = outermost;
  for (const [text, origin] of readLines(file)) {
    if (outermost) hash = PERL_HASH.exec(text)?.[1] ?? hash;
    const [, key, single, double] = PERL_PAIR.exec(text) ?? [];
    if (key === undefined) continue;
    const name = (hash ? `${hash}::${key}` : key).toLowerCase();
    defaults.push({ name, value: single ?? double, origin });
  }
  return defaults;
}

function readLines(file: string): [text: string, origin: Origin][] {
  const lines = attempt(() => Deno.readTextFileSync(file))?.split("\n") ?? [];
  return lines.map((text, index) => [text, { file, line: index + 1 }]);
}

function warnOf({ name, value, origin }: Default, remedy: string): Problem {
  const message = `this FCM has '${value}' as its own default for ${name}, and bld does not`;
  return { message, origin, notes: [remedy] };
}
