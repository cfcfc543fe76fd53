// File types: from a file's name, first line and declared type flags to its part in the build.

import { extension } from "../base/path.ts";
import type { TypeFlag } from "../config/declarations.ts";
import { type Config, declared, inForce, isNative } from "../config/model.ts";

export type FileKind =
  | "fortran"
  | "c"
  | "include"
  | "script"
  | "object"
  | "library"
  | "executable"
  | "data";

export interface FileType {
  readonly kind: FileKind;
  readonly flags: ReadonlySet<TypeFlag>;
}

export const USUAL_TYPES: readonly (readonly [flags: string, extensions: string])[] = [
  ["FORTRAN::SOURCE", "f for ftn f77"],
  ["FORTRAN::FORTRAN9X::SOURCE", "f90 f95 f03 f08 f18"],
  ["FPP::SOURCE", "F FOR FTN F77"],
  ["FPP::FPP9X::SOURCE", "F90 F95 F03 F08 F18"],
  ["C::SOURCE", "c cpp"],
  ["CPP::INCLUDE", "h h90"],
  ["FORTRAN::FORTRAN9X::INCLUDE", "inc"],
  ["FORTRAN::FORTRAN9X::INCLUDE::INTERFACE", "interface"],
  ["BINARY::OBJ", "o obj"],
  ["BINARY::LIB", "a"],
  ["BINARY::EXE", "exe"],
  ["SCRIPT::SHELL", "sh ksh bash csh"],
  ["SCRIPT::PERL", "pl pm"],
  ["SCRIPT::PYTHON", "py"],
  ["SCRIPT::TCL", "tcl"],
  ["SCRIPT::PVWAVE", "pro"],
];

/** What the native conventions see otherwise. A binary in the tree is left from another build. */
export const NATIVE_TYPES: typeof USUAL_TYPES = [
  ["C::SOURCE", "cc cxx c++ C"],
  ["FORTRAN::FORTRAN9X::SOURCE", "cuf"],
  ["FPP::FPP9X::SOURCE", "CUF"],
  ["CPP::INCLUDE", "H hh hpp hxx ipp tpp fh"],
  ["FORTRAN::FORTRAN9X::INCLUDE", "fi INC"],
  ["", "o obj a exe"],
];

function byExtension(types: typeof USUAL_TYPES): ReadonlyMap<string, string> {
  return new Map(types.flatMap(([flags, all]) => all.split(" ").map((suffix) => [suffix, flags])));
}

const BY_EXTENSION = byExtension(USUAL_TYPES);
const NATIVE_BY_EXTENSION = byExtension([...USUAL_TYPES, ...NATIVE_TYPES]);

/** The names of the Met Office's GEN scripts. */
const BY_NAME: readonly (readonly [RegExp, string])[] = [
  [/^\w+(Scr|Comp|IF|Suite)_\w+$/, "SCRIPT::SHELL"],
  [/^\w+List_\w+$/, "SCRIPT::SHELL::GENLIST"],
  [/^\w+Sql_\w+$/, "SCRIPT::SQL"],
];

/** The type of the file `name`. `hasShebang` is asked only if nothing else tells. */
export function typeOf(
  config: Config,
  name: string,
  within: readonly string[],
  hasShebang: () => boolean,
): FileType {
  const suffix = extension(name);
  const entry = inForce(config, "srcType", within) ?? declared(config, "infileExt", suffix);
  // Scripts are no targets of a native build, so no file is opened to find out whether it is one.
  if (isNative(config)) {
    return parseType(String(entry?.value ?? NATIVE_BY_EXTENSION.get(suffix) ?? ""));
  }
  const flags = entry?.value ?? BY_EXTENSION.get(suffix) ??
    BY_NAME.find(([pattern]) => pattern.test(name))?.[1] ?? (hasShebang() ? "SCRIPT" : "");
  return parseType(String(flags));
}

const parsed = new Map<string, FileType>();

export function parseType(written: string): FileType {
  let type = parsed.get(written);
  if (!type) {
    const flags = new Set(written.split("::") as TypeFlag[]);
    parsed.set(written, type = { kind: kindOf(flags), flags });
  }
  return type;
}

function kindOf(flags: ReadonlySet<TypeFlag>): FileKind {
  if (flags.has("INCLUDE")) return "include";
  if (flags.has("SOURCE") && (flags.has("FORTRAN") || flags.has("FPP"))) return "fortran";
  if (flags.has("SOURCE") && flags.has("C")) return "c";
  if (flags.has("SCRIPT") || flags.has("GENLIST")) return "script";
  if (!flags.has("BINARY")) return "data";
  return flags.has("OBJ") ? "object" : flags.has("LIB") ? "library" : "executable";
}

/** Whether a file of this type has pre-processor directives. */
export function takesKeys({ kind, flags }: FileType): boolean {
  return kind === "c" || kind === "fortran" && flags.has("FPP");
}

export function isCxx({ name = "", type }: { name?: string; type?: FileType }): boolean {
  return type?.kind === "c" && /^(C|cc|cpp|cxx|c\+\+|CPP|cp)$/.test(extension(name));
}

export function isFreeForm({ flags }: FileType): boolean {
  return flags.has("FORTRAN9X") || flags.has("FPP9X");
}
