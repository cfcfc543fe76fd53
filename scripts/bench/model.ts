// A generated model: ten packages of layered modules, with headers and a key, and its right answer.

import { writeAtomically } from "../../lib/base/disk.ts";

const PACKAGES = 10;
const LAYERS = 10;
const ROUTINES = 12;
const MODULUS = 9973;

export class Model {
  readonly #width: number;
  /** The constant in the body of the lowest module. */
  #seed = 1;

  /** `files` counts the layered modules; the lowest module and the program come on top. */
  constructor(readonly root: string, readonly files: number) {
    this.#width = files / LAYERS;
    this.#write("bld.cfg", CONFIGURATION);
    this.#write("CMakeLists.txt", CMAKE);
    this.#write(
      "src/base/physics.h",
      "#ifdef key_fast\n#define SWEEPS 2\n#else\n#define SWEEPS 9\n#endif\n",
    );
    for (let pkg = 0; pkg < PACKAGES; pkg++) {
      this.#write(`src/base/p${pkg}.h`, `#include "physics.h"\n#define OFFSET ${pkg}\n`);
    }
    for (let i = 0; i < files; i++) {
      this.#write(`src/p${i % PACKAGES}/${nameOf(i)}.F90`, this.#module(i));
    }
    this.#write("src/base/main.F90", this.#program());
    this.editBody();
  }

  /** Changes a procedure's body in the module that all the others use, and so the answer. */
  editBody(): void {
    this.#write(
      "src/base/base.F90",
      `module base
  implicit none
  integer, parameter :: wp = kind(1d0)
contains
  integer function seed()
    seed = ${++this.#seed}
  end function
end module
`,
    );
  }

  /** What the program must print. */
  answer(): number {
    const values: number[] = [];
    for (let i = 0; i < this.files; i++) {
      const below = this.#usedBy(i).reduce((sum, used) => sum + values[used], 0);
      values.push((this.#seed + below + i % PACKAGES + 2) % MODULUS);
    }
    return values.slice(-this.#width).reduce((sum, value) => sum + value, 0);
  }

  #usedBy(i: number): number[] {
    const width = this.#width;
    const start = i - i % width - width;
    return start < 0 ? [] : [0, 1, 7].map((offset) => start + (i + offset) % width);
  }

  #module(i: number): string {
    const name = nameOf(i);
    const used = this.#usedBy(i).map(nameOf);
    const routines = Array.from({ length: ROUTINES }, (_, n) => routine(`${name}_step${n}`, n));
    return `#include "p${i % PACKAGES}.h"
module ${name}
  use base
${used.map((each) => `  use ${each}, only: ${each}_value\n`).join("")}  implicit none
  integer, private :: known = -1
contains
  integer function ${name}_value()
    if (known < 0) known = mod(seed() + OFFSET + SWEEPS${
      used.map((each) => ` + ${each}_value()`).join("")
    }, ${MODULUS})
    ${name}_value = known
  end function
${routines.join("")}end module
`;
  }

  #program(): string {
    const top = Array.from({ length: this.#width }, (_, i) => nameOf(this.files - 1 - i));
    return `program main
${top.map((name) => `  use ${name}, only: ${name}_value\n`).join("")}  implicit none
  integer :: total = 0
${top.map((name) => `  total = total + ${name}_value()\n`).join("")}  print *, total
end program
`;
  }

  #write(name: string, text: string): void {
    writeAtomically(`${this.root}/${name}`, text);
  }
}

function nameOf(i: number): string {
  return `m${String(i).padStart(5, "0")}`;
}

function routine(name: string, n: number): string {
  return `
  ! One relaxation of a field towards the mean of its neighbours.
  subroutine ${name}(field, nx, ny, change)
    integer, intent(in) :: nx, ny
    real(wp), intent(inout) :: field(nx, ny)
    real(wp), intent(out) :: change
    real(wp) :: mean
    integer :: i, j, sweep

    change = 0
    do sweep = 1, SWEEPS
      do j = 2, ny - 1
        do i = 2, nx - 1
          mean = (field(i - 1, j) + field(i + 1, j) + field(i, j - 1) + field(i, j + 1)) / 4
          change = max(change, abs(mean - field(i, j)))
          field(i, j) = field(i, j) + (mean - field(i, j)) / ${n + 2}
        end do
      end do
    end do
  end subroutine
`;
}

const CONFIGURATION = `cfg::type bld
cfg::version 1.0
dir::root $HERE
pp 1
target main.exe
tool::fc gfortran
tool::ld gfortran
tool::fflags -O0
tool::fppkeys key_fast
`;

const CMAKE = `cmake_minimum_required(VERSION 3.18)
project(model Fortran)
file(GLOB_RECURSE sources src/*.F90)
add_executable(main.exe \${sources})
set_target_properties(main.exe PROPERTIES RUNTIME_OUTPUT_DIRECTORY \${CMAKE_SOURCE_DIR}/bin)
target_include_directories(main.exe PRIVATE src/base)
target_compile_definitions(main.exe PRIVATE key_fast)
target_compile_options(main.exe PRIVATE -O0)
`;
