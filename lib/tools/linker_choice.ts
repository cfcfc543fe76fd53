// Has a compiler run another linker than its usual one, as the setting `linker` asks.

import type { Files } from "../base/files.ts";
import { BldError, type Origin } from "../base/problem.ts";
import { suggest } from "../base/spelling.ts";
import { DECLARATIONS } from "../config/declarations.ts";
import { type Config, declared, text } from "../config/model.ts";
import { forLinker } from "./compilers.ts";
import type { Environment } from "./environment.ts";
import { which } from "./executables.ts";
import { withLinkFlags } from "./flags.ts";
import type { ToolCall } from "./probes/ask.ts";
import { findLinkerFault } from "./probes/linker.ts";
import type { Probes } from "./probes/memory.ts";
import type { ToolInfo } from "./tool_info.ts";

/** What a link holds that not every linker treats as GNU ld does. */
export interface LinkContents {
  readonly isProgram: boolean;
  readonly hasFortran: boolean;
  /** Whether a BLOCK DATA lies in an archive, where only a COMMON block can ask for it. */
  readonly hasArchivedBlockData: boolean;
  /** Whether an object holds GCC's code for link-time optimisation. */
  readonly hasGccLto: boolean;
}

interface Linker {
  /** As `-fuse-ld` takes it. */
  readonly name: string;
  /** Matches its answer to `-v`. */
  readonly banner: RegExp;
  /** The options that make it link these contents as GNU ld would. */
  options(contents: LinkContents): string[];
  /** Why it would link them wrongly or not at all, if it would. */
  objection?(contents: LinkContents): string | undefined;
}

// Fortran passes an internal procedure as an argument by code on the stack. GNU's linkers make the
// stack executable if an object needs that, mold does so if it is told to, and lld always or never.
/** The fastest is first. */
const LINKERS: readonly Linker[] = [
  { name: "mold", banner: /^mold /m, options: () => ["-z,execstack-if-needed"] },
  {
    name: "lld",
    banner: /\bLLD \d/,
    options: ({ hasFortran, isProgram }) => [
      ...hasFortran ? ["--fortran-common"] : [],
      ...hasFortran && isProgram ? ["-z,execstack"] : [],
    ],
    objection: ({ hasGccLto }) => hasGccLto ? "cannot read objects of GCC's -flto" : undefined,
  },
  {
    name: "gold",
    banner: /^GNU gold /m,
    options: () => [],
    objection: ({ hasArchivedBlockData }) =>
      hasArchivedBlockData
        ? "would leave out a BLOCK DATA that is not named on the link line"
        : undefined,
  },
  { name: "bfd", banner: /^GNU ld /m, options: () => [] },
];

/** The value of `linker`, and where it comes from. */
export interface LinkerWish {
  readonly name: string;
  readonly origin?: Origin;
}

export function readLinkerWish(config: Config, env: Environment): LinkerWish {
  const name = env.BLD_LINKER?.toLowerCase();
  if (!name) return { name: text(config, "linker"), origin: declared(config, "linker")?.origin };
  const { choices } = DECLARATIONS.linker;
  if ((choices as readonly string[]).includes(name)) return { name };
  throw new BldError([{
    message: `BLD_LINKER names the unknown linker '${env.BLD_LINKER}'`,
    notes: [...suggest(name, choices), `Choose from ${choices.join(", ")}.`],
  }]);
}

/** A compiler that links, with its flags, and the means to try it. */
export interface LinkDriver {
  readonly call: ToolCall;
  readonly flags: string;
  readonly info: ToolInfo;
  readonly files: Files;
  readonly probes: Probes;
}

/** The flags that grant the wish. It is an error if a linker that is named cannot be used. */
export function chooseLinker(
  wish: LinkerWish,
  driver: LinkDriver,
  contents: LinkContents,
): string[] {
  if (wish.name === "usual") return [];
  const { call: { tool }, info: { family, words } } = driver;
  const flagsFor = (linker: Linker) => [
    `${family.toLinkDriver ?? ""}-fuse-ld=${linker.name}`,
    ...linker.options(contents).flatMap((option) => forLinker(family, ...option.split(","))),
  ];

  if (wish.name === "fastest") {
    if (family.isLinker || words.some((word) => word.startsWith("-fuse-ld="))) return [];
    const fastest = LINKERS.filter(({ name }) => name !== "bfd").find((linker) =>
      !linker.objection?.(contents) && !tryLinker(driver, linker, flagsFor(linker))
    );
    return fastest ? flagsFor(fastest) : [];
  }

  const linker = LINKERS.find(({ name }) => name === wish.name)!;
  const refuse = (message: string, ...notes: string[]) =>
    new BldError([{
      message,
      origin: wish.origin,
      notes: [...notes, "Choose another, or 'fastest' for the fastest one that works."],
    }]);
  const objection = linker.objection?.(contents);
  if (objection) throw refuse(`the linker ${linker.name} ${objection}`);
  const complaint = tryLinker(driver, linker, flagsFor(linker));
  if (complaint) throw refuse(`${tool} cannot link with ${linker.name}`, complaint);
  return flagsFor(linker);
}

/** What goes wrong if the driver is given `more`, by which it should run `linker`; "" if nothing does. */
function tryLinker(driver: LinkDriver, linker: Linker, more: readonly string[]): string {
  const { call, info, files, probes } = driver;
  const { env, family, marks, linkMarks } = info;
  const words = [...info.words, ...info.linkWords];
  const program = which(`ld.${linker.name}`, call.cwd, env, files) ?? "";
  return probes.answer([program, call.cwd, ...marks, ...linkMarks, ...words, ...more], () => {
    // Any of the libraries may be one that the build has yet to make, so empty ones stand in for all.
    const planned = [
      ...info.libraries.map((name) => name.startsWith(":") ? name.slice(1) : `lib${name}.a`),
      ...info.paths.filter((path) => /\.(a|o|so|dylib)$/.test(path)),
    ];
    const flags = withLinkFlags(driver.flags, more);
    const trial = { call, env, files, family, flags, words, planned, folders: [] };
    return { answer: findLinkerFault(trial, linker.banner), watched: program ? [program] : [] };
  });
}
