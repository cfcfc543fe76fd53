// Seeded fuzzing: no text makes a scanner or the interface generator fail, and layout does not
// change what they find.

import { scanC } from "../../lib/scan/c/scan.ts";
import { scanDirectives } from "../../lib/scan/directives.ts";
import type { Facts, Layout } from "../../lib/scan/facts.ts";
import { scanFortran } from "../../lib/scan/fortran/scan.ts";
import { generateInterface } from "../../lib/scan/interface/generate.ts";
import { scanScript } from "../../lib/scan/script.ts";
import { assert, assertEquals, fc } from "../deps.ts";

const OPTIONS = { seed: 1966, numRuns: 1500 };
const LAYOUTS: Layout[] = [{ form: "free" }, { form: "fixed" }, { form: "fixed", width: 0 }];

const STATEMENTS = `subroutine s(a, b)|real function f(a)|subroutine a(|end|end subroutine|contains
module m|module procedure p|submodule (m) n|interface|interface g|end interface|type t|end type
use m|use m, only: k|import|implicit real(k) (a)|real(k) :: a(n), b|parameter (n = k)|external b
common /c/ n|equivalence (n, k)|enum, bind(c)|block|end block|call a(b(1))|entry e|include 'i'`
  .split(/[|\n]/);
const DIRECTIVES = `#if 0|#ifdef A|#elif B|#else|#endif|#include "h"|#include M|#define n k|# 1 "f"`
  .split("|");
const SCRAPS = [
  ..."\n\r\t &;!'\"()[]{},/*:=#\\\0\xff",
  ...`&\n|\n     &|\n!$ |\nc$    |/*|*/|//|::|3h|R"(|)"|main|constructor|__proto__`.split("|"),
  "! depends on: x",
  "# calls: y",
];

const soup = fc.array(
  fc.oneof(
    {
      weight: 4,
      arbitrary: fc.constantFrom(...STATEMENTS).map((text: string) => `\n      ${text}`),
    },
    { weight: 2, arbitrary: fc.constantFrom(...DIRECTIVES).map((text: string) => `\n${text}\n`) },
    { weight: 2, arbitrary: fc.constantFrom(...SCRAPS) },
  ),
  { maxLength: 60, size: "max" },
).map((pieces: string[]) => pieces.join(""));

Deno.test("any text gives plain facts that point at its lines", () => {
  fc.assert(
    fc.property(soup, (text: string) => {
      const fortran = LAYOUTS.map((layout) => scanFortran(text, layout));
      const last = text.split("\n").length;
      for (const facts of [...fortran, scanC(text), scanDirectives(text), scanScript(text)]) {
        assertEquals(JSON.parse(JSON.stringify(facts)), facts);
        const found = [...facts.units, ...facts.uses, ...facts.includes, ...facts.needs];
        assert(found.every(({ line }) => line >= 1 && line <= last));
      }
    }),
    OPTIONS,
  );
});

Deno.test("any text with a procedure gives an interface with balanced conditionals", () => {
  fc.assert(
    fc.property(soup, fc.constantFrom(...LAYOUTS), (text: string, layout: Layout) => {
      const block = generateInterface(text, layout);
      const { units } = scanFortran(text, layout);
      const hasProcedure = units.some(({ kind }) => kind === "subroutine" || kind === "function");
      assertEquals(block !== undefined, hasProcedure);
      let depth = 0;
      for (const line of block?.split("\n") ?? []) {
        if (line.startsWith("#if")) depth++;
        else if (/^#(?:el|endif)/.test(line)) assert(depth > 0);
        if (line === "#endif") depth--;
      }
      assertEquals(depth, 0);
    }),
    OPTIONS,
  );
});

Deno.test("where lines are broken changes neither facts nor interface", () => {
  const statements = [
    "real(wp) function f(x, s) bind(c, name='Eff')",
    "use, non_intrinsic :: kinds, only: wp, other",
    "character(*), parameter :: t = 'a;b!c''d'",
    "character(len(t)) s",
    "call x('; use ghost')",
    "end function f",
  ];
  const names = ({ units, uses, symbols }: Facts) =>
    [...units, ...uses].map(({ name }) => name).concat(symbols);
  const expected = generateInterface(statements.join("\n"), { form: "free" });
  const breaks = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1 });
  fc.assert(
    fc.property(breaks, fc.boolean(), (lengths: number[], free: boolean) => {
      let count = 0;
      const text = statements.map((rest) => {
        const pieces: string[] = [];
        for (let length; rest; rest = rest.slice(length)) {
          pieces.push(rest.slice(0, length = lengths[count++ % lengths.length]));
        }
        return `      ${pieces.join(`${free ? "&" : ""}\n! it's a comment\n     &`)}\n`;
      }).join("");
      const layout: Layout = { form: free ? "free" : "fixed", width: 0 };
      assertEquals(names(scanFortran(text, layout)), ["f", "kinds", "Eff"]);
      assertEquals(generateInterface(text, layout), expected);
    }),
    { ...OPTIONS, numRuns: 300 },
  );
});
