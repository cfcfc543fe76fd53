// Real gfortran accepts generated interfaces in both source forms, and finds that they agree with
// the definitions.

import { generateInterface } from "../../lib/scan/interface/generate.ts";
import { assert, assertEquals, assertMatch } from "../deps.ts";

const KINDS = `module kinds
  integer, parameter :: wp = kind(1d0), nx = 4
  type point
    real :: x
  end type
  abstract interface
    subroutine action(n)
      integer, intent(in) :: n
    end subroutine
  end interface
end module`;

const FREE = `pure real(wp) function typed(x, p)
  use kinds
  type(point), intent(in) :: p
  real(wp), intent(in) :: x(nx, int(p%x))
  typed = sum(x)
end function
subroutine bound(n, s) bind(c, name="a label, with blanks"(3:7) // "_long_enough_to_need_a_second_line_of_its_own")
  use, intrinsic :: iso_c_binding, only: c_int, c_char, c_ptr
  enum, bind(c)
    enumerator :: first = 2, second
  end enum
  integer(c_int), value :: n
  character(kind=c_char) :: s(second)
end subroutine
subroutine records(r, text)
  use kinds, only: wp, nx
  character(*), parameter :: title = "a string, with commas, that is too long for one line, and more"
  type inner
    sequence
    real(wp) :: v(nx) = 0
  end type
  type unused
    integer :: i
  end type
  type :: outer
    sequence
    type(inner) :: part
  end type
  type(outer) :: r
  character(len(title)) :: text
end subroutine
subroutine callbacks(f, g, h, a_rather_long_name_for_an_argument, another_rather_long_name)
  use kinds, only: wp, action, point
  procedure(action), optional :: g
  interface
    subroutine unused()
    end subroutine
    function f(x, inner)
      import :: wp
      real(wp) :: f, x(:)
      interface
        subroutine inner(y)
          import
          real(wp) :: y
        end subroutine
      end interface
    end function
  end interface
  real :: another_rather_long_name
  call h(another_rather_long_name(1))
end subroutine
function attributes(a, b, c)
  dimension a(:), attributes(:)
  intent(in out) a
  optional :: b
  pointer c
  allocatable attributes
  target a
  attributes = a
end function`;

const FIXED = `      SUBROUTINE OLD(A, B, NAME, F,
     1   *, K)
      IMPLICIT DOUBLE PRECISION (A-H, O-Z), INTEGER*2 (K)
      PARAMETER (M = 3, L = M*2, JUNK = 7)
      COMMON /SIZES/ PAD(M), N /OTHER/ Q // BLANK
      DIMEN SION A(L, N), W(JUNK)
      REAL*4 B(N), E1 /1.0/
      CHARACTER*(*) NAME
      EXTERNAL F
      DATA W /7*0D0/
   10 FORMAT (3H'!;)
      RETURN 1
      END
      CHARACTER*8 FUNCTION LABEL(I, T)
      CHARACTER T*(I), U*3
      LABEL = T
      END`;

/** Points a procedure pointer with each generated interface at the procedure itself. */
function checker(names: readonly string[]): string {
  return [
    "subroutine check",
    ...names.map((name) => `use definitions, only: real_${name} => ${name}`),
    "include 'generated.interface'",
    ...names.map((name) => `procedure(${name}), pointer :: to_${name}`),
    ...names.map((name) => `to_${name} => real_${name}`),
    "end",
  ].map((line) => `      ${line}\n`).join("");
}

/** What gfortran objects to in a block, given the definitions of `names`. */
async function objections(
  block: string,
  source: string,
  extension: string,
  names: readonly string[],
): Promise<string> {
  const cwd = await Deno.makeTempDir();
  const files = new Map([
    ["kinds.f90", KINDS],
    [`definitions.${extension}`, `      module definitions\n      contains\n${source}\n      end`],
    ["free.f90", checker(names)],
    ["fixed.f", checker(names)],
  ]);
  try {
    await Deno.writeTextFile(`${cwd}/generated.interface`, block);
    for (const [name, text] of files) await Deno.writeTextFile(`${cwd}/${name}`, `${text}\n`);
    const args = ["-fsyntax-only", "-w", ...files.keys()];
    return new TextDecoder().decode(
      (await new Deno.Command("gfortran", { args, cwd }).output()).stderr,
    );
  } finally {
    await Deno.remove(cwd, { recursive: true });
  }
}

Deno.test("interfaces of free-form procedures agree with them", async () => {
  const block = generateInterface(FREE, { form: "free" })!;
  const names = ["typed", "bound", "records", "callbacks", "attributes"];
  assertEquals(await objections(block, FREE, "f90", names), "");
  assert(!block.includes("unused"), block);
});

Deno.test("interfaces of fixed-form procedures agree with them", async () => {
  const block = generateInterface(FIXED, { form: "fixed" })!;
  assertEquals(await objections(block, FIXED, "f", ["old", "label"]), "");
  assert(!/junk|other|blank|e1/i.test(block), block);
});

Deno.test("gfortran does object to an interface that disagrees", async () => {
  const block = generateInterface(FIXED.replace("REAL*4", "REAL*8"), { form: "fixed" })!;
  assertMatch(await objections(block, FIXED, "f", ["old"]), /mismatch/);
});
