// What this machine offers a new configuration: its compilers, headers and libraries.

import { toByteString } from "../../base/bytes.ts";
import { attempt } from "../../base/disk.ts";
import { Files } from "../../base/files.ts";
import { looseWords } from "../../base/shell.ts";
import { FALLBACK_COMPILER, type Language, type VendorFlags } from "../../tools/compilers.ts";
import type { Environment } from "../../tools/environment.ts";
import { which } from "../../tools/executables.ts";
import { LibraryFinder } from "../../tools/libraries.ts";

const FORTRAN = ["gfortran", "ifx", "ifort", "flang", "flang-new", "nvfortran", "nagfor", "ftn"];
const C = ["cc", "gcc", "clang"];

export class Machine {
  readonly compilers: Readonly<Record<Language, string>>;
  /** The flags of its Fortran compiler. */
  readonly vendor: VendorFlags;
  readonly #finder: LibraryFinder;
  readonly #headers = new Map<string, boolean>();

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
    this.#finder = new LibraryFinder(env);
    this.vendor = this.#finder.vendorOf(this.compilers.fortran);
  }

  hasLibrary(name: string, language: Language): boolean {
    return this.#finder.find(name, language, this.compilers[language]) !== undefined;
  }

  /** Whether the C or C++ compiler finds a header by itself. */
  hasHeader(name: string, dialect: "c" | "c++"): boolean {
    return this.#headers.getOrInsertComputed(
      `${dialect} ${name}`,
      () => this.#run("c", ["-E", "-x", dialect, "-include", name, "/dev/null"]) !== undefined,
    );
  }

  /** A Fortran source as the compiler would read it; undefined if it cannot say. */
  preprocess(path: string, flags: readonly string[]): string | undefined {
    return this.#run("fortran", ["-E", this.vendor.preprocess, ...flags, path]) || undefined;
  }

  #run(language: Language, more: readonly string[]): string | undefined {
    const [program, ...args] = [...looseWords(this.compilers[language]), ...more];
    // Some compilers leave files where they are run.
    const cwd = Deno.makeTempDirSync({ prefix: "bld-" });
    const options = { args, cwd, env: { ...this.env }, clearEnv: true };
    const result = attempt(() => new Deno.Command(program, options).outputSync());
    Deno.removeSync(cwd, { recursive: true });
    return result?.success ? toByteString(result.stdout) : undefined;
  }
}
