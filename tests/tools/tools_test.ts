// The tool settings: the commands that they make, where those run, and what they find there.

import { assert, assertEquals, assertMatch } from "../deps.ts";
import { bothBackEnds, module, program, type Project, scenario } from "../project.ts";

/** Stands in for any tool: notes its folder and command, and makes what the last word suggests. */
const STAND_IN = `
  #!/bin/sh
  test "$1" = --version && exit
  echo "$PWD: $(basename "$0") $*" >> "$FCM_ROOTDIR/log"
  for last; do :; done
  case $(basename "$0") in
    *pp) cat "$last" ;;
    *ar) touch "$2" ;;
    *) touch "$2" ;;
  esac`;

function withStandIns(p: Project, lines: string): Project {
  const tools = ["fc", "cc", "ld", "ar", "fpp", "cpp"];
  for (const tool of tools) p.write({ [`../tools/my${tool}`]: STAND_IN });
  return p.configure(`${tools.map((tool) => `tool::${tool} my${tool}\n`).join("")}${lines}`).write({
    "src/app/main.F90": program("main", 1, "sea"),
    "src/app/start.f90": "block data start\nend",
    "src/app/raw.c": "",
    "src/pp/sea.F90": module("sea", 1),
    "src/pp/tide.c": "",
  });
}

/** The commands, less the trial pre-processing by which a Makefile is planned. */
function logOf(p: Project): string[] {
  const lines = p.read("log").replaceAll(p.root, "@").trim().split("\n");
  return lines.filter((line) => !/\/\.bld-\w+@/.test(line)).sort();
}

const COMMON = `
  pp::pp 1
  exe_dep
  blockdata start.o
  tool::fppkeys F G=1
  tool::cppkeys C
`;

bothBackEnds("commands have FCM's shapes, defaults and working folders", async (p) => {
  await withStandIns(p, `${COMMON}target main.exe libpp.a`).build();
  assertEquals(logOf(p), [
    "@/obj: myar rs @/lib/lib__fcm__main.a raw.o sea.o tide.o",
    "@/obj: myar rs @/tmp/libpp.a sea.o tide.o",
    "@/src/pp: mycpp -C -DC -I@/inc tide.c",
    "@/src/pp: myfpp -P -traditional -DF -DG=1 -I@/inc sea.F90",
    "@/tmp: mycc -o raw.o -DC -I@/inc -c @/src/app/raw.c",
    "@/tmp: mycc -o tide.o -I@/inc -c @/ppsrc/pp/tide.c",
    "@/tmp: myfc -o main.o -DF -DG=1 -I@/inc -c @/src/app/main.F90",
    "@/tmp: myfc -o sea.o -I@/inc -c @/ppsrc/pp/sea.f90",
    "@/tmp: myfc -o start.o -I@/inc -c @/src/app/start.f90",
    "@/tmp: myld -o main.exe @/obj/main.o @/obj/start.o -L@/lib -l__fcm__main",
  ]);
});

bothBackEnds("every option of every tool can be respelt", async (p) => {
  const options = ["fflags", "fc_compile", "fc_include", "fc_modsearch", "fc_define", "fc_output"]
    .concat("cflags", "cc_compile", "cc_include", "cc_define", "cc_output", "arflags")
    .concat("ldflags", "ld_output", "ld_libsearch", "ld_liblink")
    .concat("fppflags", "fpp_define", "fpp_include", "cppflags", "cpp_define", "cpp_include");
  await withStandIns(p, COMMON + options.map((name) => `TOOL::${name} -${name}:`).join("\n"))
    .build();
  const fortran = "-fc_include:@/inc -fc_modsearch:@/inc -fflags: -fc_compile:";
  const c = "-cc_include:@/inc -cflags: -cc_compile:";
  assertEquals(logOf(p).map((line) => line.replace(/^\S+ /, "")), [
    "myar -arflags: @/lib/lib__fcm__main.a raw.o sea.o tide.o",
    "mycpp -cppflags: -cpp_define:C -cpp_include:@/inc tide.c",
    "myfpp -fppflags: -fpp_define:F -fpp_define:G=1 -fpp_include:@/inc sea.F90",
    `mycc -cc_output: raw.o -cc_define:C ${c} @/src/app/raw.c`,
    `mycc -cc_output: tide.o ${c} @/ppsrc/pp/tide.c`,
    `myfc -fc_output: main.o -fc_define:F -fc_define:G=1 ${fortran} @/src/app/main.F90`,
    `myfc -fc_output: sea.o ${fortran} @/ppsrc/pp/sea.f90`,
    `myfc -fc_output: start.o ${fortran} @/src/app/start.f90`,
    "myld -ld_output: main.exe @/obj/main.o @/obj/start.o -ld_libsearch:@/lib " +
    "-ld_liblink:__fcm__main -ldflags:",
  ]);
});

bothBackEnds("the most specific package wins outright, for each tool that takes one", async (p) => {
  const everywhere = ["fflags", "cflags", "ldflags", "fppflags", "cppflags"];
  await withStandIns(
    p,
    `${COMMON}${everywhere.map((name) => `tool::${name} -global\n`).join("")}
    tool::fflags::app -replaced
    tool::fflags::app -app -c
    tool::fflags::app::main
    tool::cflags::app/raw.c -raw
    tool::fppkeys::app__main OWN
    tool::cppkeys::pp TIDE
    tool::fppflags::pp::sea -sea
    tool::cppflags::pp -tide
    tool::ld::app myfc
    tool::ldflags::app::main -main`,
  ).build();
  assertEquals(logOf(p).slice(1).map((line) => line.replace(/^\S+ | \S*@\S+/g, "")), [
    "mycpp -tide -DTIDE tide.c",
    "myfpp -sea -DF -DG=1 sea.F90",
    "mycc -o raw.o -DC -raw -c",
    "mycc -o tide.o -global -c",
    "myfc -o main.exe -l__fcm__main -main",
    "myfc -o main.o -DOWN -c",
    "myfc -o sea.o -global -c",
    "myfc -o start.o -app -c",
  ]);
});

bothBackEnds("tool values pass through make's expansion and a shell", async (p) => {
  p.env.FROM_ENV = "2";
  p.configure(`
    %flags -DA=1
    %flags %{flags} \\
    # a comment between
      -DB=$(FROM_ENV) # and one after
    tool::fflags %flags -DC=\`echo 3\`
    tool::fflags::app $(FFLAGS) -DD="'a  b#c'" -DE=$(shell echo 5)
    tool::ld %tool::fc
    tool::ldflags -L../lib -Wl,-rpath,'$$/x'
  `).write({ "src/app/main.F90": program("main", "A, B, C, len(D), E") });
  assertMatch((await p.build()).commands.join("\n"), /-o main\.exe .* -Wl,-rpath,\$\/x$/m);
  assertEquals(await p.sh("bin/main.exe"), "1 2 3 6 5");
});

bothBackEnds("commands find the folders and tools in their environment and shell", async (p) => {
  p.configure(`
    tool::shell $HERE/../tools/marking_sh
    tool::fc true && noting
    tool::fflags -O1
  `).write({
    "../tools/marking_sh": '#!/bin/sh\nMARK=marked exec sh "$@"',
    "../tools/noting": `
      #!/bin/sh
      echo "$MARK $FCM_OBJDIR $FFLAGS $AR" > "$FCM_ROOTDIR/seen"
      exec gfortran "$@"`,
    "src/sea.f90": module("sea", 1),
  });
  await p.build();
  assertEquals(p.read("seen"), `marked ${p.root}/obj -O1 ar\n`);
});

bothBackEnds("unset, the compiler is f90 or else gfortran, and it links its program", async (p) => {
  p.write({
    "bld.cfg": "dest $HERE\ntool::ld::lib $(FC)",
    "src/f.f90": program("f", 1),
    "src/lib/g.f90": program("g", 2),
    "src/c.c": '#include <stdio.h>\nint main(void) { puts("3"); }',
    "../tools/cc": '#!/bin/sh\nexec spy gcc "$@"',
    "../tools/f90": '#!/bin/sh\nexec spy gfortran "$@"',
  });
  const linked = (await p.build()).commands.flatMap((line) => line.match(/^\w+ -o \w+\.exe/) ?? []);
  assertEquals(linked.sort(), ["gcc -o c.exe", "gfortran -o f.exe", "gfortran -o g.exe"]);

  await p.remove("../tools/f90").sh(
    "for t in gfortran as ld make sh cat rm mv mkdir dirname gcc; do ln -s $(command -v $t) ../tools; done",
  );
  p.env.PATH = `${p.top}/tools`;
  assertMatch((await p.remove("bin").build()).output, /no f90: taking gfortran/);
  assertEquals(await p.sh("bin/f.exe; bin/g.exe; bin/c.exe"), "1 2 3");
});

bothBackEnds("a C++ compiler as the archiver makes a shared library", async (p) => {
  p.configure(`
    lib io
    outfile_ext::lib .so
    target libio.so client.exe
    tool::cc g++
    tool::cflags -fPIC
    tool::ar g++ -shared
    tool::arflags -o
    tool::ld_liblink -I
    tool::ldflags -lio -Wl,-rpath,$HERE/lib
    exe_dep
  `).write({
    "src/io.cpp": 'extern "C" int answer_() { return int(42); }',
    "src/client.f90": "program client\ninteger answer\nprint *, answer()\nend",
  });
  await p.build();
  assertMatch(await p.sh("bin/client.exe; readelf -d bin/client.exe"), /^42 .*libio\.so/);
});

const AS_TRANSFORMER = `
  tool::fc $HERE/transform
  tool::fc_compile
  tool::fc_output
  tool::fc_include
  outfile_ext::obj .f90
  target main.f90
`;
const TRANSFORM = '#!/bin/sh\necho "$1" >> ../order\nfor last; do :; done\ncp "$last" "../obj/$1"';

bothBackEnds("a script as compiler writes into obj, in FCM's order at -j 1", async (p) => {
  p.configure(AS_TRANSFORMER).write({
    "transform": TRANSFORM,
    "src/main.f90": program("main", 1, "z", "b", "m"),
    "src/z.f90": module("z", 1, "y", "a"),
    "src/m.f90": module("m", 1, "y"),
    "src/b.f90": module("b", 1, "x"),
    ...Object.fromEntries(["a", "x", "y"].map((name) => [`src/${name}.f90`, module(name, 1)])),
  });
  await p.build("-j", "1");
  assertEquals(await p.sh("sed s/.f90// order"), "x b y m a z main");
  assertEquals(p.read("obj/z.f90"), p.read("src/z.f90"));
  await p.remove("order").build("-j", "1");
  assert(!p.has("order"));
});

bothBackEnds(
  "a cycle stops a compiler, but not a script or a use that is never read",
  async (p) => {
    p.write({
      "transform": TRANSFORM,
      "src/main.f90": program("main", "ka", "a"),
      "src/a.f90": module("a", "kb", "b"),
      "src/b.F90": module("b", 1, "a"),
    });
    await p.fail(/cycle: (a -> b -> a|b -> a -> b)/);
    assertMatch((await p.configure(AS_TRANSFORMER).build("-j", "1")).output, /cycle/);
    assertEquals(await p.sh("sed s/.f90// order"), "b a main");
    await p.configure("").edit("src/b.F90", "  use a", "#ifdef NEVER\n  use a\n#endif").build();
    assertEquals(await p.sh("bin/main.exe"), "1");
  },
);

scenario("-v 2 shows where commands run, and FCM_VERBOSE is its default", async (p) => {
  p.write({ "src/sea.f90": module("sea", 1) });
  const shows = async (...args: string[]) =>
    (await p.build("-f", ...args)).output.includes("/tmp && spy gfortran -o sea.o");
  assertEquals(await shows(), false);
  assertEquals(await shows("-v", "2"), true);
  p.env.FCM_VERBOSE = "2";
  assertEquals(await shows(), true);
  assertEquals(await shows("-v", "1"), false);
});
