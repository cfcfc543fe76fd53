// What this machine offers a new configuration: its compilers, headers and libraries.

import { toByteString } from "../../base/bytes.ts";
import { attempt } from "../../base/disk.ts";
import { Files } from "../../base/files.ts";
import { looseWords } from "../../base/shell.ts";
import { joinPassages, splitExpansion } from "../../scan/line_markers.ts";
import { FALLBACK_COMPILER, type Language, type VendorFlags } from "../../tools/compilers.ts";
import type { Environment } from "../../tools/environment.ts";
import { which } from "../../tools/executables.ts";
import { LibraryFinder } from "../../tools/libraries.ts";

const FORTRAN = ["gfortran", "ifx", "ifort", "flang", "flang-new", "nvfortran", "nagfor", "ftn"];
const C = ["cc", "gcc", "clang"];

export type CDialect = "c" | "c++";

export class Machine implements Disposable {
  readonly compilers: Readonly<Record<Language, string>>;
  /** The C++ compiler, if the user has chosen one. */
  readonly cxx?: string;
  /** The flags of its Fortran compiler. */
  readonly vendor: VendorFlags;
  readonly #finder: LibraryFinder;
  readonly #libraries = new Map<string, boolean>();
  /** Some compilers leave files where they are run. */
  readonly #scratch = Deno.makeTempDirSync({ prefix: "bld-" });

  constructor(folder: string, private readonly env: Environment) {
    const files = new Files();
    const installed = (names: readonly string[]) =>
      names.find((name) => which(name, folder, env, files));
    // On a Cray system, only its own wrapper finds the libraries of the loaded modules.
    const preferred = env.CRAYPE_VERSION ? ["ftn"] : [];
    this.compilers = {
      fortran: env.FC || (installed([...preferred, ...FORTRAN]) ?? FALLBACK_COMPILER),
      c: env.CC || (installed(C) ?? C[0]),
    };
    this.cxx = env.CXX;
    this.#finder = new LibraryFinder(env);
    this.vendor = this.#finder.vendorOf(this.compilers.fortran);
  }

  hasLibrary(name: string, language: Language): boolean {
    return this.#libraries.getOrInsertComputed(
      `${language} ${name}`,
      () => this.#finder.find(name, language, this.compilers[language]) !== undefined,
    );
  }

  /** Those of these headers that the C compiler does not find by itself; undefined if it cannot say. */
  async findAbsentHeaders(
    names: readonly string[],
    dialect: CDialect,
  ): Promise<string[] | undefined> {
    if (names.length === 0) return [];
    const questions = names.map((name, i) =>
      `#if !__has_include(<${name}>)\nabsent ${i}\n#endif\n`
    );
    const file = `${this.#scratch}/headers`;
    Deno.writeTextFileSync(file, questions.join(""));
    const printed = await this.#run("c", ["-E", "-x", dialect, file]);
    if (printed === undefined) return undefined;
    return [...printed.matchAll(/^absent (\d+)/gm)].map(([, i]) => names[Number(i)]);
  }

  /** A source as its compiler would read it; undefined if that cannot say. */
  async preprocess(
    path: string,
    language: Language,
    flags: readonly string[],
  ): Promise<string | undefined> {
    const always = language === "fortran" ? looseWords(this.vendor.preprocess) : [];
    const printed = await this.#run(language, ["-E", ...always, ...flags, path]);
    return printed ? joinPassages(splitExpansion(printed).passages) : undefined;
  }

  async #run(language: Language, more: readonly string[]): Promise<string | undefined> {
    const [program, ...args] = [...looseWords(this.compilers[language]), ...more];
    const options = { args, cwd: this.#scratch, env: { ...this.env }, clearEnv: true };
    const result = await attempt(() => new Deno.Command(program, options).output());
    return result?.success ? toByteString(result.stdout) : undefined;
  }

  [Symbol.dispose](): void {
    Deno.removeSync(this.#scratch, { recursive: true });
  }
}
