// A project that is mostly headers, at one and ten times the size: what planning costs beyond `-E`.

import { writeAtomically } from "../../lib/base/disk.ts";
import { BLD, median, settle, table, timed, weighed } from "./measure.ts";

/** At the smaller size: the sources in each of C and Fortran, and the headers that include one another. */
const SOURCES = 20;
const HEADERS = 100;
/** These are in one header, which is about as large as LAPACKE's. It does not grow. */
const PROTOTYPES = 12_000;
const EDITS = 3;

const BUILD = [...BLD, "build", "-j", "2"];
/** Pre-processes every source, two at a time, as planning does. */
const EXPAND_ALL = `ls src/*.c src/*.F90 | xargs -P 2 -n 1 sh -c \\
  'gcc -E -Iinclude -DCASE=\\"case0.h\\" $0 > /dev/null'`;

export async function headers(top: string): Promise<string> {
  const rows = [];
  for (const scale of [1, 10]) rows.push(await measure(`${top}/headers-${scale}`, scale));
  const heading = [
    "Sources and headers",
    "-E alone",
    "First plan",
    "Its memory",
    "Full build",
    "Body edit",
  ];
  return table([heading, ...rows]);
}

async function measure(root: string, scale: number): Promise<string[]> {
  const sources = SOURCES * scale;
  generate(root, sources, HEADERS * scale);
  await settle();
  const floor = timed(root, ["sh", "-c", EXPAND_ALL]);
  const plan = weighed(root, [...BUILD, "-n"]);
  const full = timed(root, BUILD);
  const edits: number[] = [];
  for (let offset = 1; offset <= EDITS; offset++) {
    await settle();
    writeMain(root, sources, offset);
    edits.push(timed(root, BUILD).seconds);
    const printed = Number(timed(root, [`${root}/build/bin/main`]).output);
    if (printed !== sources + offset) throw new Error(`${root} printed ${printed}`);
  }
  const seconds = (value: number) => `${value.toPrecision(3)} s`;
  return [
    `${2 * sources + 1} and ${HEADERS * scale + sources + 2}`,
    seconds(floor.seconds),
    seconds(plan.seconds),
    `${plan.megabytes.toFixed(0)} MB`,
    seconds(full.seconds),
    seconds(median(edits)),
  ];
}

/** Each C source includes all of a library's headers. Each Fortran source includes one that a macro names. */
function generate(root: string, sources: number, headers: number): void {
  const write = (name: string, text: string) => writeAtomically(`${root}/${name}`, text);
  const lines = (count: number, line: (i: number) => string) =>
    Array.from({ length: count }, (_, i) => `${line(i)}\n`).join("");
  const prototypes = lines(
    PROTOTYPES,
    (i) => `int routine${i}(int rows, int columns, double *a, const char *job);`,
  );
  write("include/api.h", `#define NAME(x) x##_\n#include <web/h0.h>\n${prototypes}`);
  write("include/defs.h", "#include CASE\n");
  for (let i = 0; i < headers; i++) {
    const others = [4 * i + 1, 4 * i + 2, 4 * i + 3, 4 * i + 4, headers - 1].filter((j) =>
      j < headers
    );
    const includes = others.map((j) => `#include <web/h${j}.h>\n`).join("");
    write(
      `include/web/h${i}.h`,
      `#ifndef H${i}\n#define H${i}\n${includes}int web${i}(void);\n#endif\n`,
    );
  }
  for (let i = 0; i < sources; i++) {
    write(
      `include/case${i}.h`,
      `#define WIDTH 1\n${lines(500, (j) => `#define OPTION_${j} ${i}`)}`,
    );
    write(`src/c${i}.c`, `#include "api.h"\nint NAME(c${i})(void) { return 1; }\n`);
    write(
      `src/f${i}.F90`,
      `#include "defs.h"\ninteger function f${i}()\n  integer c${i}\n  f${i} = WIDTH * c${i}()\nend\n`,
    );
  }
  writeMain(root, sources, 0);
  write(
    "bld.toml",
    `conventions = "native"
sources = ["src"]
include = ["include"]
fc = "gfortran"
cc = "gcc"
fppkeys = ['CASE="case0.h"']
`,
  );
}

function writeMain(root: string, sources: number, offset: number): void {
  const terms = Array.from({ length: sources }, (_, i) => `  n = n + f${i}()\n`).join("");
  const text =
    `program main\n  implicit integer (f, n)\n  n = ${offset}\n${terms}  print *, n\nend\n`;
  writeAtomically(`${root}/src/main.f90`, text);
}
