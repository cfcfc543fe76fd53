// What a make that runs `bld` hands down in MAKEFLAGS. Its job slots are shared, its -n, -t and -q
// are obeyed, and the rest is kept from the commands, where it could change what they make.

import type { Environment } from "./environment.ts";

/** Make runs a recipe that starts with `+` even in these modes, in which nothing is to be built. */
export type MakeMode = "print" | "question" | "touch";

const LONG_NAMES: Readonly<Record<MakeMode, RegExp>> = {
  question: /^--question$/,
  print: /^--(dry-run|just-print|recon)$/,
  touch: /^--touch$/,
};
const LETTERS: Readonly<Record<MakeMode, string>> = { question: "q", print: "n", touch: "t" };

export function outerMakeMode(makeflags = Deno.env.get("MAKEFLAGS") ?? ""): MakeMode | undefined {
  const options = optionsOf(makeflags);
  // Make gathers its one-letter options in a first word without a dash.
  const letters = options.filter((word, i) =>
    /^-[BbdeikLmnpqRrSstvw]+$/.test(word) || i === 0 && /^[a-z]+$/i.test(word)
  ).join("");
  return (Object.keys(LETTERS) as MakeMode[]).find((mode) =>
    letters.includes(LETTERS[mode]) || options.some((word) => LONG_NAMES[mode].test(word))
  );
}

/** `env` with nothing that steers a make, other than its share of the job slots. */
export function withoutMakeOptions(env: Environment): Environment {
  const { MAKEFLAGS = "", MFLAGS: _, MAKEOVERRIDES: _o, GNUMAKEFLAGS: _g, MAKEFILES: _f, ...rest } =
    env;
  const jobs = optionsOf(MAKEFLAGS).filter((word) => /^(-[jl][\d.]*$|--jobserver-)/.test(word));
  return jobs.length > 0 ? { ...rest, MAKEFLAGS: jobs.join(" ") } : rest;
}

/** The words before `--`, after which come the variables of make's command line. */
function optionsOf(makeflags: string): string[] {
  const words: string[] = makeflags.match(/(?:\\.|\S)+/gs) ?? [];
  return words.includes("--") ? words.slice(0, words.indexOf("--")) : words;
}
