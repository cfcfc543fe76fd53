// A link's inputs are what the linker reads.

import { assert, assertEquals, assertMatch } from "../deps.ts";
import { type Project, scenario } from "../project.ts";

const MAIN = '#include <stdio.h>\nint g(void);\nint main(void) { printf("%d", g()); }';

function linking(p: Project, flags: string, linker = "spy gcc"): Project {
  return p.configure(`tool::ld ${linker}\ntool::ldflags ${flags}`).write({ "src/main.c": MAIN });
}

/** Makes `g.o` in a folder beside the project, where `g` returns `n`, and then runs `script` there. */
function outside(p: Project, folder: string, n: number, script = ""): Promise<string> {
  return p.write({ [`../${folder}/g.c`]: `int g(void) { return ${n}; }` })
    .sh(`cd "../${folder}"; gcc -c g.c; ${script}`);
}

async function gives(p: Project, expected: string): Promise<void> {
  await p.build();
  assertEquals(await p.sh("bin/main.exe"), expected);
}

for (const linker of ["bfd", "gold", "lld", "mold"]) {
  scenario(`${linker}: a script's libraries count, and a thin archive's members`, async (p) => {
    linking(p, `-fuse-ld=${linker} -Wl,-x -L$HERE/../near '-L$HERE/../far away' -lsite`)
      .write({ "../far away/libsite.a": "GROUP(-lcore)" });
    await outside(p, "far away", 1, "ar rcsT libcore.a g.o");
    await gives(p, "1");
    await outside(p, "far away", 2);
    await gives(p, "2");
    await outside(p, "near", 3, "ar rcs libcore.a g.o");
    await gives(p, "3");
    assertMatch((await p.build()).output, /Up to date/);
  });
}

scenario("LIBRARY_PATH outranks the system's folders, from when it exists", async (p) => {
  await outside(linking(p, "-lresolv $HERE/../last/libg.a"), "last", 0, "ar rcs libg.a g.o");
  p.env.LIBRARY_PATH = `${p.top}/site/lib`;
  await gives(p, "0");
  await outside(p, "site/lib", 1, "ar rcs libresolv.a g.o");
  await gives(p, "1");
});

scenario("a folder that only the linker knows counts", async (p) => {
  linking(p, "$HERE/folders.ld -lsite").write({ "folders.ld": `SEARCH_DIR("${p.top}/own")` });
  await outside(p, "own", 1, "ar rcs libsite.a g.o");
  await gives(p, "1");
  await outside(p, "own", 2, "ar rcs libsite.a g.o");
  await gives(p, "2");
});

scenario("the files that a pattern matches count, and which they are", async (p) => {
  linking(p, "../../e[x]t/*.a");
  await outside(p, "ext", 1, "ar rcs b.a g.o");
  await gives(p, "1");
  await outside(p, "ext", 2, "ar rcs a.a g.o");
  await gives(p, "2");
});

scenario("a library that a link script adds counts, after one that the build makes", async (p) => {
  linking(p, "-llow", "sitelink").write({
    "src/low/low.c": "int low;",
    "../tools/sitelink": `#!/bin/sh\nexec gcc "$@" -lm -L${p.top}/ext -lsite`,
  });
  await outside(p, "ext", 1, "ar rcs libsite.a g.o");
  await gives(p, "1");
  await outside(p, "ext", 2, "ar rcs libsite.a g.o");
  await gives(p, "2");
});

scenario("asking the linker writes no map and runs nothing that follows the link", async (p) => {
  linking(p, "$HERE/../ext/g.o -Wl,-Map,$HERE/map && echo >> $HERE/linked");
  await outside(p, "ext", 1);
  await p.build();
  const map = p.read("map");
  p.env.LD_LIBRARY_PATH = p.top;
  assert((await p.build()).commands.some((line) => line.includes("--verbose")));
  assertEquals(p.read("map"), map);
  assertEquals(p.read("linked"), "\n");
  const { commands } = await p.edit("src/main.c", "g());", "-g());").build();
  assert(!commands.some((line) => line.includes("--verbose")), "an edit asks the linker nothing");
});

scenario("the linker that -fuse-ld chooses counts", async (p) => {
  const linker = (options: string) => ({
    "../tools/ld.gold": `#!/bin/sh\nexec ld.bfd ${options} "$@"`,
  });
  await outside(linking(p, "-fuse-ld=gold $HERE/../ext/g.o").write(linker("")), "ext", 1);
  await p.build();
  await p.write(linker("-rpath /site/lib")).build();
  assertMatch(await p.sh("readelf -d bin/main.exe"), /\/site\/lib/);
});
