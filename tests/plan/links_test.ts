// What the objects show that no scan did, and what goes into a library.

import { assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { native } from "../native/stage.ts";
import { bothBackEnds, module, scenario } from "../project.ts";

const says = (name, text) => `subroutine ${name}()\nprint *, ${text}\nend`;

/** No scanner reads assembly, so only the object shows that this needs `target`. */
const hiddenCall = (target) =>
  `__asm__(".data; .balign 8; .globl hook; hook: .dc.a ${target}; .text");
  extern int (*hook)(void);
  int through_(void) { return hook(); }`;

bothBackEnds(
  "what only the objects show is linked, and forgotten when they no longer do",
  async (p) => {
    await p.configure("follow_calls 1").write({
      "src/main.f90": "integer through\nprint *, through()\nend",
      "src/through.c": hiddenCall("geo_area"),
      "src/names.f90": 'module names\ncharacter(*), parameter :: prefix = "geo_"\nend',
      "src/area.f90": `
      module areas
        use names
        abstract interface
          integer function measure() bind(c)
          end function
        end interface
        procedure(measure), bind(c, name=prefix // "width") :: width
      contains
        integer function area() bind(c, name=prefix // "area")
          area = 2 * width()
        end
      end`,
      "src/width.c": "int geo_width(void) { return 21; }",
      "src/other.c": "int other(void) { return 5; }",
    }).build();
    assertEquals(await p.sh("bin/main.exe"), "42");
    assertEquals((await p.plan()).compiled, ["area", "main", "names", "through", "width"]);
    assertMatch((await p.build("-n")).stdout, /Nothing to do/);

    await p.write({
      "src/through.c": hiddenCall("other"),
      "src/width.c": "int geo_width(void) { broken }",
    }).build();
    assertEquals(await p.sh("bin/main.exe"), "5");
  },
);

scenario("objects for link-time optimisation are read too, whatever the underscores", async (p) => {
  const flags = "-flto -fno-underscoring";
  await p.configure(`follow_calls 1\ntool::fflags ${flags}`).write({
    "src/names.f90": 'module names\ncharacter(*), parameter :: label = "greet"\nend',
    "src/main.f90": "use names\nabstract interface\nsubroutine t() bind(c)\nend\nend interface\n" +
      "procedure(t), bind(c, name=label) :: s\ncall s()\nend",
    "src/greet.f90": says("greet", 7),
  }).build();
  assertEquals(await p.sh("bin/main.exe"), "7");
});

scenario("what a linker would leave in the archive is named on the link line", async (p) => {
  p.configure("follow_calls 1\ntool::ldflags -fuse-ld=gold").write({
    "src/main.f90": "integer run\ncommon /a/ i /b/ j\ncall called()\nprint *, i, j, run()\nend",
    "src/uncalled.f90": "subroutine uncalled\ncommon /a/ i\ndata i /1/\nend",
    "src/called.f90": "subroutine called\ncommon /b/ j\ndata j /2/\nend",
    "src/unwanted.f90": "subroutine unwanted\ncommon /b/ j\ndata j /9/\nend",
    "src/core.c": `
      __attribute__((weak)) int hook(void) { return 0; }
      int extra(void) __attribute__((weak));
      int run_(void) { return hook() + (extra ? extra() : 0); }`,
    "src/site.c": "int hook(void) { return 30; }",
    "src/extra.c": "int extra(void) { return 4; }",
  });
  // A Makefile that is written before any object exists gets it right too.
  const link = (await p.plan()).command("bin/main.exe").split("\n").at(-1);
  assertEquals(link.match(/\w+(?=\.o)/g), ["main", "uncalled", "extra", "site"]);
  await p.build();
  assertEquals(await p.sh("bin/main.exe"), "1 2 34");
});

scenario("all clashes are named at once, and exe_dep settles them", async (p) => {
  p.configure("follow_calls 1").write({
    "src/one.f90": "program one\nuse k\ncall pen()\ncall ink()\nend",
    "src/two.f90": "program two\ncall pen()\ncall paper()\nend",
  });
  for (const side of ["a", "b"]) {
    p.write({ [`src/${side}/k.f90`]: module("k", `'${side}'`) });
    for (const name of ["pen", "ink", "paper"]) {
      p.write({ [`src/${side}/${name}.f90`]: says(name, `'${side}'`) });
    }
  }
  const { output } = await p.fail(/which 2 files define/);
  assertEquals(output.match(/(?<=this needs ).*(?=,)/g), ["the module k", "pen", "ink", "paper"]);

  const planned = await p.remove("src/b/k.f90").configure(
    "follow_calls 1\nexe_dep::one.exe a\nexe_dep::two.exe b",
  ).plan();
  assertMatch(planned.command("bin/one.exe"), /pen__a\.o/);
  assertNotMatch(planned.command("bin/one.exe"), /pen\.o/);
  assertNotMatch(planned.command("bin/two.exe"), /__a\.o/);
});

scenario("a library holds its block data, unless FCM's would not", async (p) => {
  const values = (name, block) => `block data ${name}\ncommon /${block}/ i\ndata i /1/\nend`;
  p.write({ "src/report.f90": says("report", 1), "src/units.f90": values("units", "a") });
  const declared = await p.plan();
  assertEquals(declared.compiled, ["report"]);
  assertMatch(
    declared.warnings,
    /units\.f90:1: warning: this BLOCK DATA is left out of libfcm_default\.a/,
  );
  const called = await p.configure("follow_calls 1").plan();
  assertEquals(called.inputs("lib/libfcm_default.a"), ["obj/report.o", "obj/units.o"]);
  assertEquals(called.warnings, "");

  const contested = await p.write({ "src/metric.f90": values("metric", "a") }).plan();
  assertEquals(contested.compiled, ["report"]);
  assertMatch(contested.warnings, /2 files define a.*\n.*metric\.f90\n.*units\.f90/);
});

scenario("no library chooses between two versions in silence", async (p) => {
  p.configure("follow_calls 1").write({
    "src/a/factor.f90": says("factor", 1),
    "src/b/factor.f90": says("factor", 2),
    "src/a/first.f90": `${says("first", 1)}\n${says("helper", 1)}`,
    "src/b/second.f90": `${says("second", 1)}\n${says("helper", 2)}`,
    "src/one.c": "#define NAME(x) c_##x\nint NAME(tick)(void) { return 1; }",
    "src/two.c": "int c_tick(void) { return 2; }\n#ifdef NEVER\nint helper_(void) {}\n#endif",
  });
  const rivals = (text) => text.match(/(?<=2 files define )\w+/g)?.sort();
  assertEquals(rivals((await p.build()).output), ["c_tick", "factor", "helper"]);
  assertEquals(rivals((await p.build()).output), ["c_tick", "factor", "helper"]);

  const ofPackage = await p.plan({ targets: ["liba.a"] });
  assertEquals(ofPackage.sources, ["src/a/factor.f90", "src/a/first.f90"]);
  assertEquals(ofPackage.warnings, "");
});

scenario("a definition that only an object shows is found", async (p) => {
  await p.configure("follow_calls 1\ninfile_ext::cpp C::SOURCE").write({
    "src/main.cpp": `
      namespace geo { extern int base; }
      struct Length {};
      int operator+(Length, int);
      extern "C" { extern int level, opt_; int hook(); int printf(const char *, ...); }
      __asm__(".weak hook");
      int hook() { return 0; }
      int main() { printf("%d", Length() + geo::base + level + opt_ + hook()); }`,
    "src/base.cpp": "namespace geo { int base(1); }",
    "src/plus.cpp": "struct Length {};\nint operator+(Length, int n) { return n + 20; }",
    "src/level.c": '__asm__(".data; .globl level; level: .long 300; .text");',
    "src/hook.c": "int hook(void) { return 4000; }",
    "src/opt.f90": "subroutine s\ncommon /opt/ k\nend",
  }).build();
  assertEquals(await p.sh("bin/main.exe"), "4321");
});

scenario("nm is asked about an object that is not ELF", async (p) => {
  // An archive stands in for another format, since nm and the linker both read it.
  await p.configure("follow_calls 1\ntool::cc wrap").write({
    "../tools/wrap":
      '#!/bin/sh\ngcc "$@" || exit\n[ "$1 $2" != "-o main.o" ] || { ar rc a.a main.o; mv a.a main.o; }',
    "src/main.c": `${hiddenCall("other")}\nint main(void) { return through_() - 5; }`,
    "src/other.c": "int other(void) { return 5; }",
  }).build();
  assertEquals(await p.sh("head -c 7 obj/main.o; bin/main.exe"), "!<arch>");
});

scenario("one nm lists all the objects that are not ELF", async (p) => {
  const nm = await p.sh("command -v nm");
  await p.configure("tool::cc wrap").write({
    "../tools/nm": `#!/bin/sh\necho run >> ${p.path("listed")}\nexec ${nm} "$@"`,
    "../tools/wrap":
      '#!/bin/sh\ngcc "$@" || exit\ncase "$1 $2" in "-o "?.o) echo unreadable > "$2";; esac',
    ...Object.fromEntries([..."abcde"].map((x) => [`src/${x}.c`, `void ${x}(void) {}`])),
  }).build();
  assertEquals(await p.sh("cat obj/e.o listed"), "unreadable run");
});

scenario("a program is warned of two versions of what it calls", async (p) => {
  const both = (name) => [says(name, 1), says("idle", 1), says("helper", 1)].join("\n");
  p.configure("exe_dep").write({
    "src/first.f90": both("first"),
    "src/second.f90": both("second"),
    "src/main.f90": "call helper()\nend",
  });
  assertMatch((await p.plan()).warnings, /2 files define helper.*\n.*first\.f90\n.*second\.f90/);
  assertEquals((await p.write({ "src/main.f90": "call first()\nend" }).plan()).warnings, "");
});

scenario("a library holds as much of its dependencies as it needs", async (p) => {
  await native(
    p,
    'name = "model"\nsources = ["src"]\n[packages.dep]\nsources = ["dep"]\nexternal = true',
    {
      "src/model.f90": `${module("model", 1, "used")}subroutine run()\ncall called()\nend`,
      "src/through.c": hiddenCall("hidden"),
      "dep/used.f90": module("used", 1),
      "dep/called.f90": says("called", 1),
      "dep/hidden.c": "int hidden(void) { return 1; }",
      "dep/idle.f90": says("idle", 1),
    },
  ).build("-t", "libmodel.a", "bld.toml");
  assertEquals(
    await p.sh("ar t build/lib/libmodel.a | sort"),
    "called.o hidden.o model.o through.o used.o",
  );
});
