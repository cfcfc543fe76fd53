// A chain of modules that are slow to optimise, with real gfortran: what early module files gain.

import { attempt, writeAtomically } from "../../lib/base/disk.ts";
import { BLD, median, table, timed } from "./measure.ts";

const MODULES = 8;
/** Enough for about a second at -O2. */
const ROUTINES = 14;
const ROUNDS = 3;

export function chain(top: string): string {
  const root = `${top}/chain`;
  generate(root);
  const build = [...BLD, "build", "-j", "2"];
  const commands = {
    "bld": [...build, "bld.cfg"],
    "bld, without early module files": [...build, "late.cfg"],
    "CMake with Ninja": ["ninja", "-C", "cmake", "-j", "2"],
  };
  const samples = new Map<string, number[]>();
  const answers = new Set<string>();
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, command] of Object.entries(commands)) {
      for (const folder of ["out", "cmake"]) {
        attempt(() => Deno.removeSync(`${root}/${folder}`, { recursive: true }));
      }
      const isCmake = command[0] === "ninja";
      if (isCmake) {
        timed(root, ["cmake", "-G", "Ninja", "-B", "cmake", "-DCMAKE_Fortran_COMPILER=gfortran"]);
      }
      samples.getOrInsert(name, []).push(timed(root, command).seconds);
      answers.add(timed(root, [`${root}/${isCmake ? "cmake/main" : "out/bin/main.exe"}`]).output);
    }
  }
  if (answers.size > 1) throw new Error(`the programs disagree: ${[...answers].join(" and ")}`);
  const own = median(samples.get("bld")!);
  return table([
    [`A chain of ${MODULES} modules at -O2`, "Full build", "Of bld's time"],
    ...[...samples].map((
      [name, all],
    ) => [name, `${median(all).toFixed(2)} s`, (median(all) / own).toFixed(2)]),
  ]);
}

function generate(root: string): void {
  for (let m = 1; m <= MODULES; m++) {
    const routines = Array.from({ length: ROUTINES }, (_, r) => `
  subroutine step_${m}_${r}(a, b)
    real(8), intent(inout) :: a(:, :, :), b(:, :, :)
    a = a + ${r + 1} * cshift(b, 1, 1) / (1 + b**2)
    where (a > ${m}) b = sqrt(abs(a)) - eoshift(b, 1, dim=2)
    a(:, :, 1) = sum(a * b, 3) / (1 + maxval(abs(b), 3))
  end subroutine`);
    const use = m > 1 ? `  use m${m - 1}\n` : "";
    writeAtomically(
      `${root}/src/m${m}.f90`,
      `module m${m}\n${use}contains${routines.join("")}\nend module\n`,
    );
  }
  const main = `program main\n  use m${MODULES}\n  real(8) :: a(2, 2, 2) = 1, b(2, 2, 2) = 2\n` +
    `  call step_1_0(a, b)\n  call step_${MODULES}_1(a, b)\n  print *, sum(a)\nend program\n`;
  writeAtomically(`${root}/src/main.f90`, main);
  writeAtomically(
    `${root}/bld.cfg`,
    "dir::root $HERE/out\ndir::src $HERE/src\ntool::fc gfortran\ntool::fflags -O2\n",
  );
  writeAtomically(`${root}/late.cfg`, "inc bld.cfg\nearly_modules 0\n");
  writeAtomically(
    `${root}/CMakeLists.txt`,
    [
      "cmake_minimum_required(VERSION 3.20)",
      "project(chain Fortran)",
      "file(GLOB sources src/*.f90)",
      "add_executable(main ${sources})",
      "target_compile_options(main PRIVATE -O2)\n",
    ].join("\n"),
  );
}
