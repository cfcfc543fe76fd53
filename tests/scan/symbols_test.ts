// What a source needs of the linker, and how flags change the reading of Fortran.

import { ExpansionScanner } from "../../lib/scan/c/expansions.ts";
import { scanCSymbols } from "../../lib/scan/c/symbols.ts";
import { scanFortran } from "../../lib/scan/fortran/scan.ts";
import { scanFortranSymbols } from "../../lib/scan/fortran/symbols.ts";
import { splitExpansion } from "../../lib/scan/line_markers.ts";
import { UNKNOWN_COMPILER } from "../../lib/tools/compilers.ts";
import { layoutFrom } from "../../lib/tools/layout.ts";
import { assertEquals } from "../deps.ts";

const fortran = (text) => scanFortranSymbols(text, { form: "free" }, () => undefined);
const needs = (text, form = "free") =>
  scanFortranSymbols(text, { form }, () => undefined).needs.toSorted().join(" ");
const uses = (text, layout) =>
  scanFortran(text, layout).uses.map(({ name, line }) => `${line} ${name}`);

Deno.test("fixed form needs no blanks to tell calls, functions and arrays apart", () => {
  const text = `      SUBROUTINE S(G)
      REAL A(3), F
      EXTERNAL P, IDLE
      CALLX = A(1) + F(2) + G(3) + 1.E0*H (4)
      IF (1.EQ.K(1)) C A L L T(P, 6HQ(1), )
      DO 10 I = 1, N(2)
   10 WRITE(6,*) W(1), 'Z(1)'
      END`;
  assertEquals(needs(text, "fixed"), "f_ h_ k_ n_ p_ t_ w_");
});

Deno.test("components, bindings and contained procedures are no external ones", () => {
  const text = `module m
    type t
      real :: area(2)
    contains
      procedure, nopass :: go => outside
    end type
    abstract interface
      subroutine shape()
      end
    end interface
    procedure(shape) :: outside, idle
    procedure(shape), pointer :: chosen
  contains
    subroutine s(x)
      type(t) :: x
      call x%go(); call inner(); call chosen(); call s(t(0))
      y = x%area(1) + area(1)
    contains
      subroutine inner()
      end
    end
  end`;
  assertEquals(needs(text), "area_ outside_");
});

Deno.test("C needs what it calls or declares, and C++ shares its methods", () => {
  const c = scanCSymbols(
    "extern int seen, idle; int by_address(void); static int own(void) { return 0; }\n" +
      "int table[] = {1}, common; int (*hook)(void) = by_address;\n" +
      "int f(struct s *p) { int local = seen; return own() + g(local) + p->member(); }",
    false,
  );
  assertEquals(c.defines.toSorted(), ["f", "hook", "table"]);
  assertEquals(c.shares, [
    "common",
  ]);
  assertEquals(c.needs.toSorted(), ["by_address", "g", "seen"]);
  const cxx = scanCSymbols("namespace n { Grid::Grid() : Base(1) {} }", true);
  assertEquals(cxx.shares, ["Grid"]);
  assertEquals(cxx.needs.includes("Base"), true);
});

Deno.test("C comments and backslashes join lines only under a pre-processor", () => {
  const text = "use a /* one\nuse ghost */\nuse \\\n b\nuse c";
  assertEquals(uses(text, { form: "free" }), ["1 a", "3 b", "5 c"]);
  const format = "10 format(a, &\n /*(i3))\nuse a\n! data/*/in";
  assertEquals(uses(format, { form: "free", cpp: false }), ["3 a"]);
});

Deno.test("each compiler's flags set the form, the width, D lines and sentinels", () => {
  const layout = (flags, extension = "f") =>
    layoutFrom(
      flags.split(" "),
      { extension, isFree: false, hasDirectives: false },
      UNKNOWN_COMPILER,
    );
  for (
    const flags of [
      "-ffree-form",
      "-free",
      "-FR",
      "-Mfree",
      "-qfree=f90",
      "-Free",
      "-f free",
      "-nofixed",
    ]
  ) {
    assertEquals(layout(`-fixed ${flags}`).form, "free", flags);
  }
  for (const flags of ["-Mnofreeform", "--fixed-form"]) {
    assertEquals(layout(`-free ${flags}`).form, "fixed", flags);
  }
  for (
    const flags of [
      "-ffixed-line-length-132",
      "-extend-source",
      "-Mextend",
      "-qfixed=132",
      "-N 132",
      "-132",
    ]
  ) {
    assertEquals(layout(flags).form, "fixed", flags);
    assertEquals(layout(flags).width, 132, flags);
  }
  const text = "D     use a\n!@cuf use b\n";
  assertEquals(uses(text, layout("-O2")), []);
  assertEquals(uses(text, layout("-d-lines -cuda")), ["1 a", "2 b"]);
  assertEquals(uses("!dir$ free\nuse &\n a", layout("-O2")), ["2 a"]);
});

Deno.test("a call is found wherever it stands", () => {
  assertEquals(needs("data_loop: do i = 1, most()\nend do data_loop\nend"), "most_");
  assertEquals(needs("      ENDS: IF (F(1).GT.0) THEN\n      END IF ENDS", "fixed"), "f_");
  assertEquals(needs("print *, total([integer :: 1, 2]), a(1:2)\nend"), "total_");
  assertEquals(needs("end file unit(1)\nend"), "unit_");
});

Deno.test("a name in a BLOCK construct means nothing outside it", () => {
  const text = `integer, external :: level
    inner: block
      integer :: level(2), depth(2)
      print *, level(1), depth(1), width(1)
    end block inner
    print *, level(7)
    end`;
  assertEquals(needs(text), "level_ width_");
});

Deno.test("a generic name needs the external procedures that it lists", () => {
  const { modules, needs } = fortran(`module api
    interface fill
      procedure fill_one
      module procedure fill_many
    end interface
    external fill_one
  contains
    subroutine fill_many()
    end
  end`);
  assertEquals(modules[0].names.find(([name]) => name === "fill"), ["fill", "fill_one_"]);
  assertEquals(needs, []);
});

Deno.test("a label is put together from literals and constants, as far as they are known", () => {
  const { defines, mayDefine } = fortran(`module api
    use prefixes
    character(*), parameter :: own = "Geo" // '_ '
  contains
    subroutine a() bind(c, name=trim(own) // "area")
    end
    subroutine b() bind(c, name=foreign // "_length")
    end
    subroutine c() bind(c, name="")
    end
  end`);
  assertEquals(defines, ["Geo_area"]);
  assertEquals(mayDefine, ["*_length"]);
});

Deno.test("a COMMON block is filled only if one of its variables gets a value", () => {
  const { fills, defers } = fortran(`subroutine s
    common /a/ i /b/ j /c/ k /d/ l /e/ m
    bind(c, name="Eee") :: /e/
    equivalence (j, spare), (k, other)
    integer :: m = 2
    data i /1/, other /2/
  end`);
  assertEquals(fills, ["a_", "c_", "Eee"]);
  assertEquals(defers, ["a_", "b_", "c_", "d_", "Eee"]);
});

Deno.test("a function's type may be any word", () => {
  assertEquals(fortran("typeof(k) function f(n)\nend\nreal_t function g()\nend").defines, [
    "f_",
    "g_",
  ]);
});

Deno.test("a weak definition gives way, however it is spelt", () => {
  const c = scanCSymbols(
    `__attribute__((weak)) int a(void) { return 0; }
    int b(void) __attribute__ ((__weak__)); int b(void) { return 0; }
    #pragma weak c
    int c = 1, firm = 2;
    extern void maybe(void) __attribute__((weak)), idle(void) __attribute__((weak));
    void run(void) { if (maybe) maybe(); }`,
    false,
  );
  assertEquals(c.defines, ["firm", "run"]);
  assertEquals(c.shares, ["a", "b", "c"]);
  assertEquals(c.defers, ["a", "b", "c", "maybe"]);
  assertEquals(fortran("subroutine hook\n!GCC$ ATTRIBUTES WEAK :: hook\nend").defers, ["hook_"]);
});

Deno.test("C's labels, aliases and odd declarators give the linker's names", () => {
  const { defines, needs } = scanCSymbols(
    `int outer(void) __asm__("" "outer_v2");
    int inner(void) { return outer(); }
    int inner_(void) __attribute__((alias("inner")));
    size_t (*table[2])(int) = { 0, 0 };
    struct point { int x; } origin = { 0 };
    typedef int number;
    void (*handler(int n))(int) { return 0; }
    int old(a) int a; { return a; }
    EXPORT(int) area(void) { return 0; }`,
    false,
  );
  assertEquals(defines, ["inner", "inner_", "table", "origin", "handler", "old", "area"]);
  assertEquals(needs, ["outer_v2"]);
});

Deno.test("pre-processed C gives the same symbols in passages as it does whole", () => {
  const scanner = new ExpansionScanner(false);
  const scan = (body) =>
    scanner.scan(
      splitExpansion(`# 0 "a.c"
# 1 "/usr/include/stdio.h" 1 3 4
int system_variable = 1;
# 1 "api.h" 1
extern int level;
# 30 "api.h"
static int own(void) { return 0; }
# 2 "a.c" 2
${body} {
# 1 "body.h" 1
  return own() + level + other();
# 4 "a.c" 2
}
`).passages,
    );
  assertEquals(scan("int first(void)").symbols.defines, ["first"]);
  const { symbols, facts } = scan("int main(void)");
  assertEquals(symbols.defines, []);
  assertEquals(symbols.needs, ["other", "level"]);
  assertEquals(facts.units.map(({ name }) => name), ["main"]);
});
