// What the Fortran scanner finds, and what it must not take for a unit or a dependency.

import type { Layout, Reference } from "../../lib/scan/facts.ts";
import { scanFortran } from "../../lib/scan/fortran/scan.ts";
import { assertEquals } from "../deps.ts";

const FREE: Layout = { form: "free" };
const FIXED: Layout = { form: "fixed" };

const context = ({ name, guards }: Reference) => guards ? `${name} if ${guards.join(" ")}` : name;
const uses = (text: string, layout = FREE) => scanFortran(text, layout).uses.map(context);
const units = (text: string, layout = FREE) =>
  scanFortran(text, layout).units.map(({ kind, name }) => `${kind} ${name}`);

Deno.test("every spelling of use is found, at the line where it starts", () => {
  const text = `program main
  use, intrinsic :: iso_c_binding
  use :: a
  USE, NON_INTRINSIC :: B, only: x
  use c; use d, y => z ! ; use ghost
  use & ! the name follows

    ! after a comment line
    & e
  u&
  &se f&
  &g!no blank
  10 use&
h
end`;
  assertEquals(
    scanFortran(text, FREE).uses.map(({ name, line }) => `${line} ${name}`),
    ["3 a", "4 b", "5 c", "5 d", "6 e", "10 fg", "13 h"],
  );
});

Deno.test("look-alikes are neither uses nor units", () => {
  const text = `subroutine s(n)
  real function_x, functionx(3), functiony(n)
  character(40) :: t = 'it''s; use ghost ! &
    &; use ghost'
  use = 1; user(1) = 2; module = 3; end = 4; program = 5; interface = 6
  use%a = 1; subroutine = 2; function(1) = 3; include = 'x'
  print *, "; end subroutine; module ghost"
  data_in: block
  end block data_in
  end file 3
end subroutine
subroutine t
end`;
  const facts = scanFortran(text, FREE);
  assertEquals(facts.uses, []);
  assertEquals(facts.includes, []);
  assertEquals(units(text), ["subroutine s", "subroutine t"]);
});

Deno.test("fixed form ignores blanks, comments and sequence columns", () => {
  const text = `C     use ghost
*     use ghost
      PRO GRAM MA IN
      USEZA
      U S E
c     a comment between the lines

     &  Z
     !B
     0USE ZC${" ".repeat(60)}SEQ00010
\tUSE
\t1ZD
      REAL FUNCTIONX(N)
      USER = 1
      END${" ".repeat(63)}SEQ00020
      DOUBLE PRECISION FUNCTION F(X)
   10 E N D
      CHARACTER FUNCTION G*8()
      END
      BLOCK DATA
      END BLOCK DATA
      REAL*8FUNCTIONH(X)
      END`;
  assertEquals(uses(text, FIXED), ["za", "zb", "zc", "zd"]);
  assertEquals(
    units(text, FIXED),
    ["program main", "function f", "function g", "blockdata ", "function h"],
  );
});

Deno.test("the width of fixed form can be changed or lifted", () => {
  const text = `      use a${" ".repeat(61)}b${" ".repeat(59)}c`;
  assertEquals([72, 132, 0].map((width) => uses(text, { form: "fixed", width })[0]), [
    "a",
    "ab",
    "abc",
  ]);
});

Deno.test("Hollerith constants hide quotes and semicolons", () => {
  const text = `      subroutine s
      real*8h; use a
   10 format(1x,10h;use ghost)
      data x/2*1h'/; use b
      call f(70h${"x".repeat(56)}
     &1234;use ghost); use c
      end`;
  assertEquals(uses(text, FIXED), ["a", "b", "c"]);
});

Deno.test("a byte order mark, CRLF and Latin-1 change nothing", () => {
  const text = "      module m\n! d\xe9j\xe0 \x85\xa0\n      use a\n      end\n";
  for (const layout of [FREE, FIXED]) {
    const dressed = `\xef\xbb\xbf${text.replaceAll("\n", "\r\n")}`;
    assertEquals(scanFortran(dressed, layout), scanFortran(text, layout));
    assertEquals(units(dressed, layout), ["module m"]);
  }
});

Deno.test("OpenMP sentinels guard what they hide", () => {
  assertEquals(
    uses("!$ use a\n  !$ use &\n!$& b\n!$omp use ghost\n!$use ghost\nuse c &\n!$ , only: x &\n;"),
    ["a if _OPENMP", "b if _OPENMP", "c"],
  );
  assertEquals(
    uses("c$    use a\n*$    use\n!$   & b\nc$omp use ghost\nC$$$  use ghost\n      use c", FIXED),
    ["a if _OPENMP", "b if _OPENMP", "c"],
  );
});

Deno.test("only top-level units are listed", () => {
  const text = `module m
  type t
  contains
    procedure :: p
  end type
  interface operator(+)
    module procedure q
  end interface operator(+)
  interface
    module subroutine later(f)
      interface
        real function f()
        end
      end interface
    end subroutine
  end interface
contains
  subroutine p
  contains
    function inner()
    end function
  end subroutine
end
submodule (M : Parent) child
contains
  module procedure later
  end procedure
  module integer function other()
  end
end
pure recursive type(t) function a(x) result(y)
end function a
character(len=len("f(")) elemental function b(x)
end
REAL_T function c(x)
end
block data d
end blockdata d
subroutine e
end`;
  const all = ["module m", "submodule child", "function a", "function b", "function c"];
  assertEquals(units(text), [...all, "blockdata d", "subroutine e"]);
  assertEquals(scanFortran(text, FREE).units[1], {
    kind: "submodule",
    name: "child",
    line: 24,
    parent: "m@parent",
  });
  const fixed = text.replace("REAL_T", "real").replace(/^/gm, "      ");
  assertEquals(units(fixed, FIXED), [...all, "blockdata d", "subroutine e"]);
});

Deno.test("a main program with no header has no name, and a fragment is no unit", () => {
  const main = "use a\ncall s\ncontains\nsubroutine s\nend subroutine\nend\nsubroutine t\nend";
  assertEquals(units(main), ["program ", "subroutine t"]);
  assertEquals(uses(main), ["a"]);
  const fragment = "interface\nsubroutine s\nuse a\nend\nend interface\nmodule procedure p";
  assertEquals(units(fragment), []);
  assertEquals(uses(fragment), ["a"]);
  assertEquals(units("      integer n\n      real functionx(n)\n      end", FIXED), ["program "]);
});

Deno.test("includes are found in every style", () => {
  const facts = scanFortran(
    `INCLUDE 'A.inc' ! comment
call f(a, &
#  include "args.h"
  b)
#include <sys.h>
#inc\\
lude /* why */ "split.h"
#define X \\
  use ghost
#include NAME`,
    FREE,
  );
  assertEquals(facts.includes, [
    { name: "A.inc", line: 1, style: "fortran" },
    { name: "args.h", line: 3, style: "quoted" },
    { name: "sys.h", line: 5, style: "angled" },
    { name: "split.h", line: 6, style: "quoted" },
  ]);
  assertEquals(facts.computedInclude, true);
  assertEquals(facts.uses, []);
  assertEquals(scanFortran("include 'a.h'\n  include 'b.h'", FIXED).includes.map(context), [
    "a.h",
    "b.h",
  ]);
});

Deno.test("what cpp leaves behind is passed over", () => {
  const text = `/* Copyright; don't
use ghost
   module ghost */

      module m /* note */
/* between */
      use &
# 12 "file.F90" 2
     & a
      end`;
  assertEquals(units(text), ["module m"]);
  assertEquals(uses(text), ["a"]);
  assertEquals(uses(text.replace("use &", "use"), FIXED), ["a"]);
});

Deno.test("guards say what is known of the conditions", () => {
  const text = `#ifndef GUARD
#define GUARD
#if defined(A) && ! defined B
use a
#elif N > 1
use b
#endif
#endif
#if defined A || defined B
use c
#else
use d
#endif
#if 0
use e
module ghost
don't &
#else
use f
#endif
#if !(defined A && defined B)
use g
#endif
#endif
use h`;
  assertEquals(uses(text), [
    "a if !GUARD A !B",
    "b if !GUARD ?",
    "c if ?",
    "d if !A !B",
    "e if ?",
    "f",
    "g if ?",
    "h",
  ]);
  assertEquals(units(text), []);
});

Deno.test("headers and ends given in several branches do not derail nesting", () => {
  const text = `module m
contains
#ifdef A
subroutine p(x)
#else
subroutine p(x, y)
#endif
#ifdef A
end subroutine
#else
end
#endif
subroutine q(x, &
#ifdef A
  y, &
#endif
  z)
end subroutine
subroutine r
end subroutine
end module
#ifdef A
subroutine s(x)
#endif
#ifndef A
subroutine s()
#endif
end
#ifdef A
program one
#else
subroutine two
#endif
end`;
  assertEquals(units(text), ["module m", "subroutine s", "program one", "subroutine two"]);
});

Deno.test("a statement is read along each way through its conditionals", () => {
  assertEquals(uses("use &\n#ifdef A\n a\n#else\n b\n#endif\nuse c"), ["a if A", "b if !A", "c"]);
  assertEquals(uses("use a, only: x &\n#ifdef A\n , y &\n#endif\n , z"), ["a"]);
  const fixed = `#ifdef A
      function f(x,
#else
      function g(
#endif
     & y)
      use a, only: x
#ifdef B
     & , y
#endif
      use b
      end`;
  assertEquals(units(fixed, FIXED), ["function f", "function g"]);
  assertEquals(uses(fixed, FIXED), ["a", "b"]);
});

Deno.test("DEPENDS ON comments give names as written", () => {
  const needs = (text: string, layout: Layout) => scanFortran(text, layout).needs.map(context);
  assertEquals(
    needs("! DEPENDS ON: One two.o, three\ncall f !depends on:four\nx = '! depends on: no'", FREE),
    ["One", "two.o", "three", "four"],
  );
  assertEquals(
    needs("C DEPENDS ON: a\n#ifdef K\n*Depends On: b\n#endif\n      ! depends on: c", FIXED),
    ["a", "b if K", "c"],
  );
});

Deno.test("entries and binding labels are symbols", () => {
  const text = `module m
  integer, bind(c, name="Count") :: n
  type, bind(c) :: t
  end type
  interface
    subroutine outside() bind(c)
    end
  end interface
contains
  subroutine p() bind(C, name = 'P_c')
  entry hidden
  end subroutine
  function Q() result(r) bind(c)
  end function
  subroutine unnamed() bind(c, name="")
  end subroutine
end
subroutine s
  entry = 1
  ENTRY Side(x)
end`;
  assertEquals(scanFortran(text, FREE).symbols, ["Count", "P_c", "q", "side"]);
});

Deno.test("a statement that only a macro could make into Fortran is reported", () => {
  const isUnparsed = (text: string, layout = FREE) =>
    scanFortran(text, layout).unparsedStatements === true;
  for (
    const text of ["use NAME(a)", "use a ONLY_LIST", "module KIND(a)", "USE_A", "IF_MPI(use a)"]
  ) {
    assertEquals(isUnparsed(text), true, text);
  }
  assertEquals(isUnparsed("      USE_A", FIXED), true);
  assertEquals(isUnparsed("USE_A", { form: "free", cpp: false }), false);
  const plain = `module m
    use a
    double precision x
    interface g
      module procedure s
    end interface
  contains
    subroutine s
      rows: do i = 1, 2
        if (x > 0) go to 10
        SCALE(i) = 1
      enddo rows
      select case (i)
      end select
10    entry e
    end
  end`;
  assertEquals(isUnparsed(plain), false);
});
