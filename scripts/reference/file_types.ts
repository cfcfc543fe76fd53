// The reference of the types of sources and outputs.

import { OUTPUT_SUFFIXES, type OutputType, type TypeFlag } from "../../lib/config/declarations.ts";
import { NATIVE_TYPES, USUAL_TYPES } from "../../lib/sources/types.ts";
import { code, page, table } from "./markdown.ts";
import { Notes } from "./notes.ts";

const FLAGS: Record<TypeFlag, string> = {
  SOURCE: "It is compiled. It also needs the flag of a language.",
  INCLUDE: "It is included by others, and not compiled.",
  FORTRAN: "It is Fortran, by default in fixed form.",
  FORTRAN9X: "With `FORTRAN`, it is in free form.",
  FPP: "It is Fortran with pre-processor directives, by default in fixed form.",
  FPP9X: "With `FPP`, it is in free form.",
  C: "It is C or C++.",
  CPP: "It is a header for the pre-processor.",
  INTERFACE: "It is an interface block.",
  PROGRAM: "It is a main program, whatever scanning finds.",
  MODULE: "It is a module, and so gets no interface file.",
  SUBROUTINE: "This changes nothing, since scanning finds it out.",
  FUNCTION: "This changes nothing, since scanning finds it out.",
  BLOCKDATA: "It is block data.",
  BINARY: "It is ready-made. It also needs `OBJ`, `LIB` or `EXE`.",
  OBJ: "It is an object.",
  LIB: "It is a library.",
  EXE: "It is an executable.",
  SCRIPT: "It is a script.",
  SHELL: "The script is for a shell.",
  PERL: "The script is in Perl.",
  PYTHON: "The script is in Python.",
  TCL: "The script is in Tcl.",
  PVWAVE: "The script is in PV-WAVE.",
  SQL: "The script is in SQL.",
  GENLIST: "It is a GEN list, which is treated as a script.",
};

const OUTPUTS: Record<OutputType, string> = {
  mk: "The Makefile's fragments",
  obj: "Objects",
  mod: "Module files",
  exe: "Executables. Under the native conventions they have no suffix by default",
  done: "The Makefile's markers for sources",
  idone: "The Makefile's markers for included files",
  flags: "The Makefile's records of commands",
  interface: "Generated interface files",
  lib: "Static libraries",
  tar: "The folders that `-a` packs",
  etc: "The target that copies a package's data files",
  cfg: "The `excl_dep` lines that are written with a library",
};

export function renderFileTypes(): string {
  using notes = Notes.read("file_types");
  const outputs = Object.entries(OUTPUT_SUFFIXES)
    .map(([type, suffix]) => [code(type), code(suffix), OUTPUTS[type as OutputType]]);
  return page("File types", "lib/sources/types.ts", [
    "## Extensions",
    notes.require("Extensions"),
    extensionTable(USUAL_TYPES),
    notes.require("Native extensions"),
    extensionTable(NATIVE_TYPES),
    "## Type flags",
    table(
      ["Flag", "What it says of a file"],
      Object.entries(FLAGS).map(([flag, about]) => [code(flag), about]),
    ),
    "## Source form",
    notes.require("Source form"),
    "## Output types",
    table(["For `outfileExt`", "Suffix", "Of"], outputs),
  ]);
}

function extensionTable(types: typeof USUAL_TYPES): string {
  const rows = types.map(([flags, extensions]) => [code(extensions), code(flags) || "None"]);
  return table(["Extensions", "Type flags"], rows);
}
