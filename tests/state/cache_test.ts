// The compile cache saves compiling, and never gives what compiling would not.

import { assert, assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { module, program, type Project, scenario } from "../project.ts";

const MODEL = { "src/k.F90": module("k", "N"), "src/main.f90": program("main", "kk", "k") };
const C_MAIN = `#include <stdio.h>\nint main(void) { printf("%d", N); }`;
const BOTH = ["k", "main"];

function cached(p: Project, lines = "tool::fppkeys N=1"): Project {
  p.env.BLD_CACHE_DIR = `${p.top}/cache`;
  return p.configure(lines);
}

/** Copies the configuration and the sources to `../name`. */
function copyTo(p: Project, name: string): Promise<string> {
  return p.sh(
    `mkdir ../${name}; cp -R src ../${name}; cat preamble.cfg bld.cfg | grep -v ^inc > ../${name}/bld.cfg`,
  );
}

/** What has to be compiled when the same tree is built from nothing. */
async function compiledAfresh(p: Project, ...args: string[]): Promise<string[]> {
  return (await p.remove(".cache").build(...args)).compiled;
}

scenario("going back to earlier keys restores objects and module files", async (p) => {
  await cached(p).write(MODEL).build();
  assertEquals((await p.edit("bld.cfg", "N=1", "N=2").build()).compiled, BOTH);
  const { compiled, output } = await p.edit("bld.cfg", "N=2", "N=1").build();
  assertEquals(compiled, []);
  assertEquals(await p.sh("bin/main.exe"), "1");
  assertMatch(output, /0 compiled, 2 restored/);
  assertEquals((await p.edit("src/main.f90", "kk", "-kk").build()).compiled, ["main"]);
  assertEquals(await p.sh("bin/main.exe"), "-1");
});

for (
  const [name, lines, compiled] of [
    ["restores", "pp 1", []],
    ["compiles under -g, which records the folder", "tool::fflags -g", BOTH],
    ["compiles what would hold the first tree's path", "tool::fflags -DWHERE=\\'$HERE\\'", BOTH],
  ] as const
) {
  scenario(`a second tree ${name}`, async (p) => {
    await cached(p, `tool::fppkeys N=1\n${lines}`).write(MODEL).build();
    await copyTo(p, "second");
    assertEquals((await p.build("../second")).compiled, compiled);
    const sums = () => p.sh("cd ../second; cksum obj/* inc/* bin/*");
    const restored = await sums();
    assertEquals((await p.build("-f", "../second")).compiled, BOTH);
    assertEquals(await sums(), restored);
  });
}

scenario("a source outside the root is pre-processed once, unless its path shows", async (p) => {
  cached(p, "dir::root $HERE/out\ndir::src $HERE/src\npp 1\ntool::fppflags -P -I$HERE/src").write({
    "src/k.F90": `#include <n.h>\n${module("k", "N")}`,
    "src/n.h": "#define N 1",
    "src/main.F90": 'program main\nuse k\n#include <where.h>\nprint "(a)", where\nend',
    "src/where.h": "character(*), parameter :: where = &\n__FILE__",
  });
  await p.build();
  await copyTo(p, "second");
  const { output } = await p.build("-v2", "../second");
  assertMatch(output, /^# restored \S*k\.f90/m);
  assertEquals(await p.sh("../second/out/bin/main.exe"), `${p.top}/second/src/where.h`);
});

scenario("a header's own path is not carried into a second tree", async (p) => {
  await cached(p, "").write({
    "src/main.c": '#include <stdio.h>\n#include "where.h"\nint main(void) { puts(where); }',
    "src/h/where.h": "const char *where = __FILE__;",
  }).build();
  await copyTo(p, "second");
  await p.build("../second");
  assertEquals(await p.sh("../second/bin/main.exe"), `${p.top}/second/inc/where.h`);
});

scenario("nor is the path of an outside header that has moved", async (p) => {
  await cached(p, "tool::cflags -I$HERE/../near -I$HERE/../far").write({
    "src/main.c": '#include <stdio.h>\n#include "where.h"\nint main(void) { puts(where); }',
    "../near/where.h": "const char *where = __FILE__;",
  }).build();
  await p.sh("mv ../near ../far");
  await p.build();
  assertMatch(await p.sh("bin/main.exe"), /far\/where\.h/);
});

scenario("builds at the same time share a cache", async (p) => {
  cached(p, "tool::fppkeys N=1\ncache_size 1M").write(MODEL);
  const trees = ["a", "b", "c"];
  for (const tree of trees) await copyTo(p, tree);
  await Promise.all(trees.map((tree) => p.build(`../${tree}`)));
  assertEquals((await p.build()).compiled, []);
  assertEquals(await p.sh("for f in ../*/bin/main.exe; do $f; done"), "1 1 1 1");
});

scenario("a damaged entry is compiled again, and mended", async (p) => {
  await cached(p).write(MODEL).build();
  const [first, second] = (await p.sh("ls ../cache/*/*.bld")).split(" ").map((each) =>
    p.path(each)
  );
  const bytes = Deno.readFileSync(first);
  bytes[bytes.length - 1] ^= 1;
  Deno.writeFileSync(first, bytes);
  Deno.truncateSync(second, 20);
  assertEquals(await compiledAfresh(p), BOTH);
  assertEquals(await compiledAfresh(p), []);
  assertEquals(await p.sh("bin/main.exe"), "1");
});

scenario("a cache that cannot be written is a warning, given once", async (p) => {
  const { output } = await cached(p).write({ ...MODEL, "../cache": "a file" }).build();
  assertEquals(output.match(/warning: the cache cannot be written/g)?.length, 1);
  assertNotMatch((await p.build()).output, /warning/);
});

scenario("the cache keeps within its size, and drops the oldest first", async (p) => {
  cached(p, "cache_size 10K");
  const source = (n: number) => ({ "src/big.c": `char big[3000] = {${n}};` });
  for (const n of [1, 2, 3, 4]) await p.write(source(n)).build();
  assert(Number(await p.sh("cat ../cache/*/*.bld | wc -c")) <= 10240);
  assertEquals((await p.write(source(3)).build()).compiled, []);
  assertEquals((await p.write(source(1)).build()).compiled, ["big"]);
  await cached(p, "cache_size lots").fail(/bld\.cfg:2: error: .*lots/);
});

scenario("bld cache shows and prunes the results, and nothing else", async (p) => {
  await cached(p).write({ ...MODEL, "../cache/ab/notes": "mine" }).build();
  assertMatch((await p.bld("cache")).stdout, /holds 2 results/);
  assertEquals((await p.bld("cache", "--prune", "lots")).code, 2);
  assertMatch((await p.bld("cache", "--prune", "0")).stdout, /holds 0 results/);
  assertEquals(p.has("../cache/ab/notes"), true);
  assertEquals(await compiledAfresh(p), BOTH);
});

scenario("code for this processor is not shared with compiles that run elsewhere", async (p) => {
  await cached(p, "tool::fflags -DN=1 -march=native").write(MODEL).build();
  assertMatch(p.read(".cache/bld/steps"), /the processor/);
  assertEquals(await compiledAfresh(p), []);
  assertEquals(await compiledAfresh(p, "--launcher", "env"), BOTH);
});

scenario("a header that only the compiler saw still counts", async (p) => {
  await cached(p, "tool::cflags -I$HERE/far")
    .write({ "src/main.c": `#define H "n.h"\n#include H\n${C_MAIN}`, "far/n.h": "#define N 1" })
    .build();
  assertEquals(await compiledAfresh(p), []);
  assertEquals(await compiledAfresh(p.edit("far/n.h", "1", "2")), ["main"]);
  assertEquals(await p.sh("bin/main.exe"), "2");
});

scenario("what depends on the moment, or on what no one lists, is not cached", async (p) => {
  await cached(p, "tool::fflags::covered --coverage").write({
    "src/plain.f90": module("plain", 1),
    "src/covered/covered.f90": module("covered", 1),
    "src/dated.c": '#include "when.h"',
    "src/when.h": "const char *when = __DATE__;",
    // The compiler says which file this is, so it can be cached.
    "src/computed.F90": `#define H "n.h"\n#include H\n${module("computed", "N")}`,
    "src/n.h": "#define N 1",
  }).build();
  assertEquals(await compiledAfresh(p), ["covered", "dated"]);
});

scenario("a restored result repeats its warnings", async (p) => {
  await cached(p, "tool::fflags -Wall").write({ "src/s.f90": "subroutine s\ninteger idle\nend" })
    .build();
  const { compiled, output } = await p.remove(".cache").build();
  assertEquals(compiled, []);
  assertMatch(output, /Unused variable .idle/);
});
