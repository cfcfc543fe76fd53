// What a source needs of the linker, and how flags change the reading of Fortran.

import { scanCSymbols } from "../../lib/scan/c/symbols.ts";
import { scanFortran } from "../../lib/scan/fortran/scan.ts";
import { scanFortranSymbols } from "../../lib/scan/fortran/symbols.ts";
import { UNKNOWN_COMPILER } from "../../lib/tools/compilers.ts";
import { layoutFrom } from "../../lib/tools/layout.ts";
import { assertEquals } from "../deps.ts";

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
