// Whatever a compile leaves behind belongs to its step, under stand-ins for each vendor's compiler.

import { Files } from "../../lib/base/files.ts";
import { familyOf, moduleFileNames } from "../../lib/tools/compilers.ts";
import { readFlags } from "../../lib/tools/flags.ts";
import { assert, assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { bothBackEnds, module, program, scenario } from "../project.ts";

/** gfortran under another banner, whose `top@middle.smod` goes by the name `file`. */
const renaming = (banner: string, file: string) =>
  `#!/bin/sh
[ "$1" = --version ] && exec echo '${banner}'
plain=$(mktemp -d)
for word; do case $word in -I*) cp -n "\${word#-I}/${file}" $plain/top@middle.smod 2>&-;; esac; done
spy gfortran -I$plain "$@"; status=$?
rm -rf $plain top@bottom.smod
[ -e top@middle.smod ] && mv top@middle.smod ${file}
exit $status`;

const bottom = (sign: string) =>
  `submodule (top:middle) bottom\ncontains\nmodule procedure f\nf = ${sign}k\nend\nend`;
const SUBMODULES = {
  "src/top.f90": "module top\ninterface\nmodule integer function f()\nend\nend interface\nend",
  "src/middle.f90": "submodule (top) middle\ninteger, parameter :: k = 1\nend",
  "src/bottom.f90": bottom("+"),
  "src/main.f90": program("main", "f()", "top"),
};

for (
  const [banner, file] of [
    ["NAG Fortran Compiler Release 7.2", "top.middle.sub"],
    ["Cray Fortran : Version 15.0.0", "MIDDLE.mod"],
  ]
) {
  scenario(`${file} is inherited and swept`, async (p) => {
    await p.configure("tool::fc vendor").write({
      ...SUBMODULES,
      "../tools/vendor": renaming(banner, file),
      "../child/bld.cfg": `use ${p.root}\ndir::root $HERE`,
      "../child/src/bottom.f90": bottom("-"),
    }).build("-j1");
    assertEquals((await p.build("../child")).compiled, ["bottom"]);
    assertEquals(await p.sh("../child/bin/main.exe"), "-1");
    assertEquals(p.has(`../child/inc/${file}`), true);
    await p.remove("src/middle.f90").fail(/bottom\.f90/);
    assertEquals(await p.sh(`find . -name ${file}`), "");
  });
}

Deno.test("each vendor's submodule file is known, and no name that a module's file could have", () => {
  const knows = (banner: string, file: string) =>
    moduleFileNames("top@middle", ".mod", familyOf(banner)).includes(file);
  assert(knows("frt (FRT) 4.10.0", "top.middle.smod"));
  assert(knows("IBM XL Fortran for Linux, V16.1.1", "top_middle.smod"));
  assert(!knows("GNU Fortran", "top_middle.smod") && !knows("GNU Fortran", "middle.mod"));
});

scenario("each vendor's flag for the module folder is known", (p) => {
  p.write({ "mods/notes": "" });
  const folderOf = (flags: string) => readFlags(flags, p.root, new Files()).moduleFolder;
  for (const flag of ["-qmoddir=", "-M ", "-M", "-module ", "-module-dir ", "-mdir ", "-moddir="]) {
    assertEquals(folderOf(`${flag}mods`), p.path("mods"), flag);
  }
  assertEquals(folderOf("-Mfree -MD -M -fmodulo-sched"), undefined);
});

scenario("a module file that was sent away is inherited", async (p) => {
  await p.configure("tool::fflags -J../mods").write({
    "mods/notes": "",
    "src/k.f90": module("k", 1),
    "src/main.f90": program("main", "kk", "k"),
    "../child/bld.cfg": `use ${p.root}\ndir::root $HERE`,
    "../child/src/main.f90": program("main", "-kk", "k"),
  }).build();
  assertEquals((await p.build("../child")).compiled, ["main"]);
  assertEquals(await p.sh("../child/bin/main.exe"), "-1");
});

/** As `-warn interfaces` does, it notes each subroutine's arguments, and checks calls against them. */
const CHECKING = `#!/bin/sh
[ "$1" = --version ] && exec echo 'ifx (IFX) 2024.0.0'
for source; do :; done
if call=$(grep -so 'call work.*' "$source") && [ -e work__genmod.mod ]; then
  [ "$call" = "call $(cat work__genmod.mod)" ] || { echo 'error #6633: mismatch'; exit 1; }
fi
own=$(grep -s '^subroutine work' "$source") && echo "\${own#* }" | tee work__genmod.f90 > work__genmod.mod
exec spy gfortran "$@"`;

bothBackEnds("Intel's generated interfaces check calls, but never when out of date", async (p) => {
  await p.configure("tool::fc checking\nexe_dep").write({
    "../tools/checking": CHECKING,
    "src/main.f90": "program main\ncall work(i)\nend",
    "src/other.f90": "subroutine first\nend\nsubroutine work(i)\nend",
  }).build("-j1");
  await p.edit("src/main.f90", "(i)", "(i, j)").fail(/mismatch/);
  await p.edit("src/other.f90", "(i)", "(i, j)").build("-j1");
  assertEquals(await p.sh("ls tmp"), "work__genmod.f90 work__genmod.mod");
  await p.remove("src/other.f90").write({ "src/main.f90": program("main", 1) }).build();
  assertEquals(await p.sh("ls tmp"), "");
});

scenario("other files named after a source are inherited, swept and cleaned", async (p) => {
  await p.configure("tool::fflags -ftest-coverage").write({
    "src/k.f90": module("k", 1),
    "src/n.f90": module("n", 1),
    "tmp/k.notes": "mine",
    "../child/bld.cfg": `use ${p.root}\ndir::root $HERE`,
  }).build();
  await p.remove("src/n.f90").build();
  assertEquals(await p.sh("ls tmp"), "k.gcno k.notes");
  assertEquals((await p.build("../child")).compiled, []);
  assertEquals(await p.sh("ls ../child/tmp"), "k.gcno");
  await p.build("--clean");
  assertEquals(await p.sh("ls tmp"), "k.notes");
});

bothBackEnds("a compile that left no module file is blamed, and run again", async (p) => {
  p.configure("tool::fc forgetful").write({
    "../tools/forgetful": '#!/bin/sh\ngfortran "$@" || exit\n[ -e ../mended ] || rm -f second.mod',
    "src/k.f90": module("first", 1) + module("second", 2),
    "src/main.f90": program("main", "kfirst, ksecond", "first", "second"),
  });
  const { output } = await p.fail(
    /k\.f90: error: compiling k\.f90 left no module file for second$/m,
  );
  assertMatch(output.match(/.*: error: .*/)![0], /k\.f90/);
  assertNotMatch((await p.write({ mended: "" }).build()).output, /error/);
});

scenario(
  "if an outside module stands in for the file that was not left, that is said",
  async (p) => {
    await p.configure("tool::fc forgetful\ntool::fflags -I$HERE/old").write({
      "../tools/forgetful": '#!/bin/sh\ngfortran "$@" && rm -f k.mod',
      "old/k.f90": module("k", 1),
      "src/k.f90": module("k", 2),
      "src/main.f90": program("main", "kk", "k"),
    }).sh("cd old; gfortran -fsyntax-only k.f90");
    assertMatch(
      (await p.build()).output,
      /k\.f90: warning: compiling k\.f90 left no module file for k/,
    );
  },
);
