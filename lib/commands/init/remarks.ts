// What `bld init` tells the user: what it turned on, and what it could not settle.

import { basename, dirname, relative } from "../../base/path.ts";
import type { Problem } from "../../base/problem.ts";
import type { Entry } from "../../config/model.ts";
import { printLines } from "../../config/print/print.ts";
import type { Syntax } from "../../config/syntax.ts";
import { count } from "../../report/style.ts";
import { libraryProviding } from "../../tools/library_names.ts";
import { type Clash, groupBySparePart } from "./clashes.ts";
import { type Name, split } from "./code.ts";
import type { Findings } from "./findings.ts";
import { findOldSettings } from "./old_build.ts";
import { type Choice, exclusionOf } from "./propose.ts";

/** How many of a long list are shown. */
const MOST_PATHS = 3, MOST_NAMES = 8;
const WIDTH = 96;
const OPENMP_FLAGS = ["-fopenmp", "-qopenmp", "-fiopenmp", "-openmp", "-mp"];

/** One sentence for each choice. */
export function describeChoices(
  { layout: { top } }: Findings,
  choices: readonly Choice[],
): string[] {
  return choices.map(({ word, reason, paths }) => {
    const caution = word === "openmp" ? " It puts local arrays on the stack." : "";
    return `Turned on ${word}, ${reason} ${somePaths(top, paths)}.${caution}`;
  });
}

export function listUnsettled(
  findings: Findings,
  choices: readonly Choice[],
  syntax: Syntax,
): Problem[] {
  return [
    ...describeMissing(findings),
    ...describeClashes(findings),
    ...describeTemplates(findings, syntax),
    ...describeOldBuild(findings, choices),
  ];
}

/** Names are told together if they belong to one library, or are missed in the same folders. */
function describeMissing({ layout: { top }, missing, dropped }: Findings): Problem[] {
  const unwanted = new Set(dropped);
  const byCause = Map.groupBy(missing, ([name, users]) => {
    const folders = new Set(users.map(({ path }) => dirname(path)));
    const isWanted = users.some((code) => !unwanted.has(code));
    return libraryProviding(split(name)[1]) ?? `${isWanted} ${[...folders].sort()}`;
  });
  return [...byCause.values()].map((group) => {
    const names = group.map(([name]) => name);
    const users = group.flatMap(([, all]) => all);
    const library = libraryProviding(split(names[0])[1]);
    const remedy = library
      ? `Install ${library} or load its module, and add it to 'libraries'`
      : "Add its folder to 'sources' or its library to 'libraries'";
    const needers = `Needed by ${somePaths(top, users.map(({ path }) => path))}`;
    return {
      message: `nothing defines ${describeNames(names)}`,
      notes: users.every((code) => unwanted.has(code))
        ? [`${needers}, which no program needs and 'exclude' leaves out.`]
        : [`${needers}.`, `${remedy}; or 'exclude' what needs it.`],
    };
  });
}

/** Every file that has a rival is named, and then one list is offered that would settle them all. */
function describeClashes({ layout, clashes }: Findings): Problem[] {
  if (clashes.length === 0) return [];
  const { top } = layout;
  const parts = groupBySparePart(layout, clashes);
  const isFolder = ([part, [{ spare }]]: [string, Clash[]]) => part !== spare;
  const folders = [...parts].filter(isFolder);
  const single = [...parts].filter((part) => !isFolder(part)).flatMap(([, all]) => all);

  const ofFiles = [...Map.groupBy(single, ({ kept }) => kept)].map(([kept, all]) => {
    const paths = [kept, ...all.map(({ spare }) => spare)].map((path) => relative(top, path));
    const vital = all.flatMap(({ spare, isVital }) => isVital ? spare : []);
    return {
      message: `there are alternatives for ${describeNames(all.flatMap(({ names }) => names))}`,
      notes: [
        wrap(`They are ${some(paths)}.`),
        ...vital.length > 0
          ? [
            wrap(
              `Other things in ${
                somePaths(top, vital)
              } are needed too, so the code may have to change.`,
            ),
          ]
          : [],
      ],
    };
  });
  const ofFolders = folders.map(([folder, all]) => {
    const places = somePaths(top, all.map(({ kept }) => dirname(kept)));
    return {
      message: `the folder ${relative(top, folder)} has alternatives to files in ${places}`,
      notes: [wrap(`They are ${some(all.map(({ spare }) => basename(spare)).sort())}.`)],
    };
  });
  const spares = [...parts].filter((part) => isFolder(part) || !part[1][0].isVital).map(([part]) =>
    part
  );
  if (spares.length === 0) return ofFiles;
  const patterns = spares.sort().map((part) =>
    // A folder that `sources` names can be emptied, but not left out.
    JSON.stringify(exclusionOf(top, part) + (layout.trees.includes(part) ? "/*" : ""))
  );
  const notes = [
    "A build stops where it needs what two files give. These look like the spare ones, but check",
    "before you add them to 'exclude':",
    wrap(patterns.join(", ")),
    "To have the files of a folder replace their namesakes, add that folder to 'overlays'.",
  ];
  return [...ofFiles, ...ofFolders, { message: "choose between the alternatives", notes }];
}

function describeTemplates({ layout: { top }, templates }: Findings, syntax: Syntax): Problem[] {
  return templates.map(({ rule, paths, command, inputs, remark }) => {
    const [scope, origin] = [rule, { file: top }];
    const entries: Entry[] = [{ key: "generate", scope, value: command, origin }];
    if (inputs.length > 0) entries.push({ key: "generateInputs", scope, value: inputs, origin });
    return {
      message: `no rule makes sources of ${count(paths.length, "template")}: ${
        somePaths(top, paths)
      }`,
      notes: [`Add one such as this, ${remark}:`, printLines(entries, syntax, top).trimEnd()],
    };
  });
}

function describeOldBuild({ oldBuild, signs }: Findings, choices: readonly Choice[]): Problem[] {
  const carried = choices.flatMap(({ key, word }) =>
    key === "fflags" ? word : word === "openmp" ? OPENMP_FLAGS : `-l${word}`
  );
  const settings = findOldSettings(oldBuild, signs.testedMacros, carried);
  return settings.map(({ file, macros, flags }, i) => ({
    message: "these settings were not carried over",
    origin: { file },
    notes: [
      ...macros.length > 0 ? [wrap(`Macros: ${macros.join(" ")}`)] : [],
      ...flags.length > 0 ? [wrap(`Flags: ${flags.join(" ")}`)] : [],
      ...i === settings.length - 1
        ? [
          "Add those that your build uses to 'fppkeys', 'cppkeys', 'fflags', 'cflags' or 'ldflags'.",
        ]
        : [],
    ],
  }));
}

/** Such as "the modules grid and mesh". */
function describeNames(names: readonly Name[]): string {
  const byKind = Map.groupBy([...new Set(names)].map(split), ([kind]) => kind);
  return [...byKind].map(([kind, all]) => {
    const bare = all.map(([, name]) => kind === "procedure" ? name.replace(/_$/, "") : name);
    return `the ${kind}${all.length > 1 ? "s" : ""} ${some(bare, MOST_NAMES)}`;
  }).join(", and ");
}

function somePaths(top: string, paths: readonly string[]): string {
  return some(paths.map((path) => relative(top, path)), MOST_PATHS);
}

function some(all: readonly string[], most = Infinity): string {
  const words = [...new Set(all)];
  const named = words.length > most + 1
    ? [...words.slice(0, most), `${words.length - most} more`]
    : words;
  return [named.slice(0, -1).join(", "), named.at(-1)].filter(Boolean).join(" and ");
}

function wrap(text: string): string {
  const lines = new RegExp(`(?:\\S.{0,${WIDTH - 1}}|\\S+)(?= |$)`, "g");
  return text.match(lines)?.join("\n") ?? "";
}
