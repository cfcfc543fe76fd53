// What the quick pass over directives finds.

import { scanDirectives } from "../../lib/scan/directives.ts";
import { assertEquals } from "../deps.ts";

Deno.test("no include is missed, whatever surrounds it", () => {
  const { includes, computedInclude } = scanDirectives(`\xef\xbb\xbf#include "a.h"\r
! it's a comment with /* in it
  #\tinclude<b.h>
/* note */ #include "c//d.h"
#define GLOB "/*"
#ifdef K
# /* why */ inc\\\r
lude "e.h"
#endif
print *, '#include "ghost.h"'
include 'ghost.h'`);
  assertEquals(includes, [
    { name: "a.h", line: 1, style: "quoted" },
    { name: "b.h", line: 3, style: "angled" },
    { name: "c//d.h", line: 4, style: "quoted" },
    { name: "e.h", line: 7, guards: ["K"], style: "quoted" },
  ]);
  assertEquals(computedInclude, false);
});

Deno.test("an include of a macro is reported", () => {
  assertEquals(scanDirectives("#include NAME(x)").computedInclude, true);
});

Deno.test("guards stay few however deep the conditionals", () => {
  const opening = Array.from({ length: 100 }, (_, i) => `#ifdef K${i}\n`).join("");
  const { guards } = scanDirectives(`${opening}#include "a.h"`).includes[0];
  assertEquals(guards?.length, 17);
  assertEquals(guards?.[0], "K0");
  assertEquals(guards?.at(-1), "?");
});

Deno.test("a file that __has_include tests for counts as included", () => {
  const { includes, computedInclude } = scanDirectives(`#define __has_include(x) 0
#if defined(__has_include) && __has_include("a.h") || __has_include_next ( <b/c.h> )
#endif`);
  assertEquals(includes.map(({ name, style }) => `${style} ${name}`), [
    "quoted a.h",
    "angled b/c.h",
  ]);
  assertEquals(computedInclude, false);
  assertEquals(scanDirectives("#if __has_include(SITE)\n#endif").computedInclude, true);
});
