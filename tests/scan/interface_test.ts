// What a generated interface keeps and leaves out.

import { generateInterface } from "../../lib/scan/interface/generate.ts";
import { assert, assertEquals } from "../deps.ts";

/** The lines between `interface` and `end interface`, less their margins. */
function block(text: string, form: "free" | "fixed" = "free"): string {
  const lines = generateInterface(text, { form })!.trimEnd().split("\n");
  return lines.slice(1, -1).map((line) => line.trim()).join("\n");
}

Deno.test("a file with no external procedure has no interface", () => {
  for (const text of ["", "program p\nend", "module m\ncontains\nsubroutine s\nend\nend"]) {
    assertEquals(generateInterface(text, { form: "free" }), undefined);
  }
});

Deno.test("only what the arguments and the result need is kept", () => {
  assertEquals(
    block(`function total(x, s) result(t) ! adds up
  use kinds, only: ik, unused, rk => dp
  use everything
  use helpers, only: helper
  implicit none
  include 'locals.inc'
  integer, parameter :: base = 1, other = 5, width = 2_ik * base
  real(kind=rk), intent(in) :: x(width:), scratch(other)
  character(len = size(x)) :: s
  integer(ik) :: i, t
  save i
  block
    real :: x(other)
  end block
contains
  subroutine inner(t)
    logical t
  end subroutine
end function`),
    `function total(x, s) result(t)
use kinds, only: ik, rk=>dp
implicit none
integer, parameter :: base=1, width=2_ik*base
real(kind=rk), intent(in) :: x(width:)
character(len=size(x)) :: s
integer(ik) :: t
end function`,
  );
});

Deno.test("a name of unknown origin keeps every place that it may come from", () => {
  assertEquals(
    block(`subroutine s(x)
  use a, b => c
  use d, only: e
  integer, parameter :: m = 2
  include 'sizes.inc'
  include 'other.interface'
  real x(n)
  include 'functions.inc'
end`),
    `subroutine s(x)
use a, b=>c
use d, only: e
integer, parameter :: m=2
include 'sizes.inc'
real :: x(n)
end subroutine`,
  );
});

Deno.test("an untyped argument keeps the includes of the specification part", () => {
  assertEquals(
    block(`subroutine s(x)\nuse a\n#include "args.h"\nx = 1\n#include "body.h"\nend`),
    `subroutine s(x)\nuse a\n#include "args.h"\nend subroutine`,
  );
});

Deno.test("dummies that are called or applied become external", () => {
  assertEquals(
    block(`subroutine s(p, f, c, a, q, v)
  character(4) c
  dimension a(3)
  if (c(1:1) == 'x') call p(f(1.0), a(::2), t%v(1))
  print *, 'note:: ', c
  call p(a(::2))
contains
  subroutine inner(v)
    call q
    call v
  end subroutine
end`),
    `subroutine s(p, f, c, a, q, v)
character(4) :: c
dimension :: a(3)
external :: f, p, q
end subroutine`,
  );
});

Deno.test("conditionals stay around what is kept, and only there", () => {
  assertEquals(
    block(`#define WIDE
#define UNRELATED
subroutine s(a, &
#ifdef EXTRA
  b, &
#endif
  c)
use m, only: wp &
#ifdef DEBUG
  , trace &
#endif
  , other
!$ use omp_lib, only: omp_lock_kind
#if defined LOCAL
real local
#elif defined WIDE
real(wp) a
#else
real a
#endif
!$ integer(omp_lock_kind) c
#if 0
complex c
#endif
#ifdef DEBUG
print *, a
#endif
end`),
    `#define WIDE
#ifdef EXTRA
subroutine s(a, b, c)
#else
subroutine s(a, c)
#endif
use m, only: wp
!$    use omp_lib, only: omp_lock_kind
#if defined LOCAL
#elif defined WIDE
real(wp) :: a
#else
real :: a
#endif
!$    integer(omp_lock_kind) :: c
end subroutine`,
  );
});

Deno.test("a macro keeps what it may stand for", () => {
  assertEquals(
    block(`#include "types.h"\nsubroutine s(x)\nuse k, only: rk\nREAL_T :: x, y\nend`),
    `#include "types.h"\nsubroutine s(x)\nuse k, only: rk\nREAL_T :: x\nend subroutine`,
  );
});

Deno.test("a statement that cannot be read whole stops the compiler", () => {
  const options = Array.from({ length: 8 }, (_, i) => `#ifdef K${i}\na${i}, &\n#endif\n`).join("");
  assert(block(`subroutine s( &\n${options}z)\nend`).includes("#error"));
  assert(block(`subroutine s( &\n#include "args.h"\n)\nend`).includes("#error"));
});

Deno.test("strings keep their bytes", () => {
  const declaration = "character(*), parameter :: t='\xe9 \x80,  !'";
  assert(block(`subroutine s(c)\n${declaration}\ncharacter(len(t)) c\nend`).includes(declaration));
});
