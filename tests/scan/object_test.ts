// The symbols of real objects, read directly and from nm.

import { readElfSymbols } from "../../lib/scan/object/elf.ts";
import { parseListing } from "../../lib/scan/object/listing.ts";
import { cxxName, shortenSymbol } from "../../lib/scan/object/mangling.ts";
import { summariseSymbols } from "../../lib/scan/object/symbols.ts";
import { assertEquals } from "../deps.ts";
import { scenario } from "../project.ts";

const sorted = (symbols) =>
  Object.entries(summariseSymbols(symbols)).map(([kind, names]) => `${kind}: ${names.toSorted()}`);

scenario("every form of an object gives the same symbols", async (p) => {
  p.write({
    "a.c": `
      int shared, valued = 1;
      static int own(void) { return 0; }
      int needed(void), maybe(void) __attribute__((weak));
      __attribute__((weak)) int usual(void) { return own() + needed() + maybe(); }`,
  });
  const expected = ["strong: valued", "weak: shared,usual", "undefined: needed", "optional: maybe"];
  const forms = [
    "",
    "-flto",
    "-flto -ffat-lto-objects",
    ...Deno.build.arch === "x86_64" ? ["-m32"] : [],
  ];
  for (const flags of forms) {
    await p.sh(`gcc -c -fcommon ${flags} a.c`);
    assertEquals(sorted(readElfSymbols(Deno.readFileSync(p.path("a.o")))), expected, flags);
  }
  assertEquals(sorted(parseListing((await p.run(["nm", "-P", "-g", "a.o"])).stdout, "")), expected);

  // No damage makes the reader throw.
  const bytes = Deno.readFileSync(p.path("a.o"));
  assertEquals(readElfSymbols(bytes.subarray(0, 100)), undefined);
  assertEquals(readElfSymbols(bytes.subarray(1)), undefined);
  for (const at of bytes.keys()) readElfSymbols(bytes.with(at, 0xff));
});

Deno.test("a listing from macOS loses its first underscores", () => {
  assertEquals(parseListing("_area_ T 0 0\n_solve U 0 0\n", "_"), [
    { name: "area_", binding: "strong" },
    { name: "solve", binding: "undefined" },
  ]);
});

Deno.test("a mangled name is shortened to its module, or to the name in the C++ source", () => {
  assertEquals(shortenSymbol("__ocean_grid_MOD_dx"), "module ocean_grid");
  assertEquals(shortenSymbol("_QMocean_gridPstep"), "module ocean_grid");
  const names = {
    _Z4areaP4Grid: "area",
    _ZNK3geo4Grid4sizeEv: "size",
    _ZN4GridC1Ev: "Grid",
    _ZTV4Grid: "Grid",
    _ZplRK1AS1_: "operator",
  };
  for (const [symbol, name] of Object.entries(names)) {
    assertEquals(cxxName(shortenSymbol(symbol)), name, symbol);
  }
  for (const symbol of ["_Znwm", "_ZSt4cout", "_ZNKSt5ctypeIcE13_M_widen_initEv"]) {
    assertEquals(shortenSymbol(symbol), undefined, symbol);
  }
});
