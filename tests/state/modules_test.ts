// When the users of a module are compiled again, under each kind of compiler.

import { assertEquals } from "../deps.ts";
import { type Project, scenario } from "../project.ts";

/** `main` uses `mid`, whose module file shows nothing of `low`'s constant. */
const CHAIN = {
  "src/low.f90": `
    module low
      integer, parameter :: unused = 1
      type t
        integer :: a = 1
      end type
    contains
      integer function f()
        f = 10
      end function
    end module`,
  "src/mid.f90": `
    module mid
      use low, only: t, f
    end module`,
  "src/main.f90": `
    program main
      use mid
      type(t) :: x
      print *, x%a + f()
    end program`,
};

/** Like Intel's compilers, it opens each module file with the moment that it was written. */
const INTEL = `#!/bin/sh
[ "$1" = --version ] && exec echo 'ifx (IFX) 2024.0.0'
plain=$(mktemp -d)
for f in ../inc/*.mod; do [ -e "$f" ] && tail -n +2 "$f" | tail -c +2 > "$plain/\${f##*/}"; done
spy gfortran -I"$plain" "$@" || exit
rm -r "$plain"
for f in *.mod; do
  [ -e "$f" ] && { printf 'k Intel module %s %s\\n\\0' "$(date)" $$; cat "$f"; } > dated && mv dated "$f"
done; true`;

/** Like Cray's, it names module files in upper case. */
const CRAY = `#!/bin/sh
[ "$1" = --version ] && exec echo 'Cray Fortran : Version 17.0.0'
plain=$(mktemp -d)
for f in ../inc/*.mod; do [ -e "$f" ] && cp "$f" "$plain/$(basename "$f" | tr A-Z a-z)"; done
spy gfortran -I"$plain" "$@" || exit
rm -r "$plain"
for f in *.mod; do [ -e "$f" ] && mv "$f" "$(basename "$f" .mod | tr a-z A-Z).mod"; done; true`;

const UNKNOWN = `#!/bin/sh\n[ "$1" = --version ] && exec echo Acme 1.0\nexec spy gfortran "$@"`;

async function after(p: Project, from: string, to: string): Promise<string> {
  return (await p.edit("src/low.f90", from, to).build("-j1")).compiled.join(" ");
}

const ALL = "low main mid";
for (
  const [name, settings, body, hidden] of [
    ["gfortran", "", "low", "low mid"],
    ["flang", "tool::fc spy flang-new-19\ntool::ld flang-new-19", "low", ALL],
    ["a stand-in for Intel", "tool::fc intel", "low", ALL],
    ["a stand-in for Cray", "tool::fc cray", ALL, ALL],
    ["an unknown compiler", "tool::fc unknown", ALL, ALL],
    ["module_rule chain", "module_rule chain", "low", ALL],
    ["module_rule source", "module_rule source", ALL, ALL],
    ["module_rule direct", "tool::fc unknown\nmodule_rule direct", "low", "low mid"],
  ]
) {
  scenario(`what an edit recompiles under ${name}`, async (p) => {
    p.write({ "../tools/intel": INTEL, "../tools/cray": CRAY, "../tools/unknown": UNKNOWN });
    await p.configure(settings).write(CHAIN).build("-j1");
    assertEquals(await after(p, "f = 10", "f = 20"), body);
    assertEquals(await after(p, "unused = 1", "unused = 2"), hidden);
    assertEquals(await after(p, "a = 1", "a = 2"), ALL);
    assertEquals(await p.sh("bin/main.exe"), "22");
  });
}

scenario("an upper-case module file goes with its source", async (p) => {
  await p.configure("tool::fc cray").write({ ...CHAIN, "../tools/cray": CRAY }).build("-j1");
  assertEquals(await p.sh("ls inc"), "LOW.mod MID.mod");
  await p.remove("src/low.f90").fail(/mid\.f90:2: error: no source defines the module low/);
  assertEquals(await p.sh("ls inc"), "");
});

for (const compiler of ["gfortran", "flang-new-19"]) {
  scenario(`a submodule follows what is private to its parent, under ${compiler}`, async (p) => {
    await p.configure(`tool::fc spy ${compiler}\ntool::ld ${compiler}`).write({
      "src/top.f90": `
        module top
          integer, parameter, private :: secret = 1
          interface
            module integer function f()
            end function
          end interface
        end module`,
      "src/part.f90": "submodule (top) part\ncontains\nmodule procedure f\nf = +secret\nend\nend",
      "src/main.f90": "program main\nuse top\nprint *, f()\nend",
    }).build();
    assertEquals((await p.edit("src/part.f90", "+", "-").build()).compiled, ["part"]);
    await p.edit("src/top.f90", "1", "2").build();
    assertEquals(await p.sh("bin/main.exe"), "-2");
  });
}
