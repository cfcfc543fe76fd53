// What the C and C++ scanner finds.

import { scanC } from "../../lib/scan/c/scan.ts";
import { assertEquals } from "../deps.ts";

Deno.test("includes count only outside comments and literals", () => {
  const facts = scanC(`#include "a.h" // it's here
/*
#include "ghost.h"
*/ # include <b/c.h>
// continued \\
#include "ghost.h"
const char *s = "/*", *t = "\\"\\
#include <ghost.h>", *u = R"x(
#include "ghost.h" )"
)x";
int n = 1'000, q = '"';
#ifndef K
#include_next <d.h>
#endif
#if 0
it's prose
#include "e.h"
#endif`);
  assertEquals(facts.includes, [
    { name: "a.h", line: 1, style: "quoted" },
    { name: "b/c.h", line: 4, style: "angled" },
    { name: "d.h", line: 13, guards: ["!K"], style: "angled" },
    { name: "e.h", line: 17, guards: ["?"], style: "quoted" },
  ]);
  assertEquals(facts.computedInclude, false);
  assertEquals(scanC("#include HEADER").computedInclude, true);
});

Deno.test("main is found in each of its spellings", () => {
  for (
    const text of [
      "int main(void) {}",
      "int\nmain (int argc, char *argv[])\n{\n}",
      "main(argc, argv)\nint argc;\nchar **argv;\n{}",
      "auto main() -> int {}",
      "int main() try {} catch (...) {}",
      "int (main)() {}",
      'extern "C" { int main() noexcept(true) {} }',
      "int __attribute__((cold)) main() {}",
      "#ifdef A\nint main(int c, char **v) {\n#else\nint main() {\n#endif\n}",
      "\xef\xbb\xbfREGISTER(x)\r\nint main()\r\n{}",
    ]
  ) {
    assertEquals(
      scanC(text).units.map(({ kind, name }) => [kind, name]),
      [["program", "main"]],
      text,
    );
  }
});

Deno.test("what only looks like main is no program", () => {
  for (
    const text of [
      "int main(void);\nstruct s { int x; };",
      "int main();\nint f() { return main(); }",
      "/* int main() {} */",
      "#define START int main() {}",
      "#if 0\nint main() {}\n#endif",
      "namespace n { int main() {} }",
      "struct s { int main() {} };",
      "int Task::main() {}",
      "int domain() {}",
    ]
  ) assertEquals(scanC(text).units, [], text);
});

Deno.test("global function definitions are symbols", () => {
  const { symbols } = scanC(`int declared(int);
static int hidden(void) { return 0; }
int table[] = { 1, 2 };
struct point { int x; } origin(void);
void plain_(int *n) { if (*n) { call(); } }
#ifdef A
void twice(int a,
#else
void twice(long a,
#endif
  int b) {}
int old(a, f) int a; int (*f)(); {}
void (*handler(int n))(int) {}
Thing::Thing() : a(1), b{2} {}
auto lambda = [](int x) { return x; };
namespace n { void inner() {} extern "C" { void exported() {} } }
struct point *last(void) {}`);
  assertEquals(symbols, ["plain_", "twice", "old", "handler", "exported", "last"]);
});

Deno.test("DEPENDS ON is read from both kinds of comment", () => {
  const { needs } = scanC("/* DEPENDS ON: a.o b */\n// depends on: c\n/*\n * Depends on: d\n */");
  assertEquals(needs.map(({ name, line }) => `${line} ${name}`), ["1 a.o", "1 b", "2 c", "4 d"]);
});
