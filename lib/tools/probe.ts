// Asks a compiler what it is, what it runs, and where it looks without being told.

import { toText } from "../base/bytes.ts";
import { attempt } from "../base/disk.ts";
import type { Files } from "../base/files.ts";
import { resolve } from "../base/path.ts";
import { looseWords } from "../base/shell.ts";
import { familyOf } from "./compilers.ts";
import type { Environment } from "./environment.ts";
import { which } from "./executables.ts";
import { effectsOf } from "./flags.ts";

export interface Probe {
  readonly version: string;
  /** The options that it adds of itself, as a wrapper does. */
  readonly options: string;
  /** The programs that it runs and the libraries that it links of itself. */
  readonly backEnds: readonly string[];
  /** `badgeOf(backEnds)` when it was asked. */
  readonly sizeAndDate: string;
  readonly includeFolders: readonly string[];
  readonly libraryFolders: readonly string[];
}

export const NOT_PROBED: Probe = {
  version: "",
  options: "",
  backEnds: [],
  sizeAndDate: "",
  includeFolders: [],
  libraryFolders: [],
};

export function sizesAndDates(paths: readonly string[], files: Files): string {
  return paths.map((path) => files.sizeAndDate(path)).join();
}

interface ProbeOptions {
  readonly shell: string;
  readonly cwd: string;
  readonly env: Environment;
  readonly files: Files;
}

export function probe(tool: string, options: ProbeOptions): Probe {
  const { cwd, env, files } = options;
  const version = ask(`${tool} --version`, options).split("\n").slice(0, 6).join("\n");
  if (!familyOf(version).showsCommands) return { ...NOT_PROBED, version };

  const language = /fortran|flang/i.test(version) ? "f95" : "c";
  // A driver lists only those folders of LIBRARY_PATH that exist, and this answer is remembered.
  const question = `unset LIBRARY_PATH; ${tool} '-###' -x ${language} /dev/null`;
  const commands = () => ask(question, options).split("\n").filter((line) => line.startsWith(" "));
  const lines = commands();
  const { includeFolders, libraryFolders, libraries } = effectsOf(lines.join(" "), cwd, files);
  const programs = [...lines.map((line) => looseWords(line)[0] ?? ""), "ld"]
    .flatMap((word) => which(word, cwd, env, files) ?? []);
  const linked = [...new Set(libraries)].flatMap((name) =>
    libraryFolders.flatMap((folder) =>
      [".so", ".a"].map((end) => resolve(folder, `lib${name}${end}`))
    )
      .find((path) => attempt(() => Deno.statSync(path))) ?? []
  );
  const backEnds = [...new Set([...programs, ...linked])];
  // What differs between two answers, or names the folder, is a temporary name and not a setting.
  const again = new Set(looseWords(commands()[0] ?? ""));
  const added = looseWords(lines[0] ?? "")
    .filter((word) => word.startsWith("-") && again.has(word) && !word.endsWith(cwd)).join(" ");
  const sizeAndDate = sizesAndDates(backEnds, files);
  return { version, options: added, backEnds, sizeAndDate, includeFolders, libraryFolders };
}

function ask(line: string, { shell, cwd, env }: ProbeOptions): string {
  const [program, ...args] = looseWords(shell);
  const result = attempt(() =>
    new Deno.Command(program, {
      args: [...args, "-c", `{ ${line}\n} 2>&1 | head -c 65536`],
      cwd: attempt(() => Deno.statSync(cwd)) ? cwd : "/",
      env: { ...env, LC_ALL: "C" },
      clearEnv: true,
      stdin: "null",
    }).outputSync()
  );
  return result?.success ? toText(result.stdout).trim() : "";
}
