// Sources and trees as people save them give the clean result, or a message that names the cause.

import { fromByteString } from "../../lib/base/bytes.ts";
import { assertEquals, assertMatch } from "../deps.ts";
import { module, program, scenario } from "../project.ts";

const FORMS = {
  bom: `\xef\xbb\xbf${module("bom", 1)}`,
  crlf: module("crlf", "kbom + 1", "bom").replaceAll("\n", "\r\n"),
  latin: `! d\xe9j\xe0 vu \x85\n${module("latin", "kcrlf + 1", "crlf")}`,
  tabs: module("tabs", "klatin + 1", "latin").replaceAll(" ", "\t"),
  open: module("open", "ktabs + 1", "tabs").trimEnd(),
  main: program("main", "kopen, ichar('\xe9')", "open"),
};

for (const pp of [0, 1]) {
  scenario(`a BOM, CRLF, Latin-1, tabs and no final newline, with pp ${pp}`, async (p) => {
    for (const [name, text] of Object.entries(FORMS)) {
      p.write({ [`src/${name}.F90`]: fromByteString(text) });
    }
    await p.configure(`pp ${pp}`).build();
    assertEquals(await p.sh("bin/main.exe"), "5 233");
  });
}

scenario("a source in UTF-16 is named", async (p) => {
  const wide = fromByteString(`\xff\xfe${module("k", 1).replace(/./gs, "$&\0")}`);
  await p.write({ "src/k.f90": wide }).fail(/src\/k\.f90: error: this source is UTF-16/);
  p.remove("src/k.f90").write({ "src/k.F90": wide }).configure("pp 1");
  await p.fail(/src\/k\.F90: error: this source is UTF-16/);
});

scenario("a non-breaking space is named where it stands", async (p) => {
  p.write({ "src/k.f90": module("k", 1), "src/main.f90": "program main\nuse\u00a0k\nend" });
  await p.fail([/src\/main\.f90:2: error/, /non-breaking space/]);
});

scenario("a source whose first line hides its unit is not passed over in silence", async (p) => {
  p.write({ "src/k.f90": "module\u00a0k\nend module", "src/a.f90": module("a", 1) });
  assertMatch((await p.bld("build")).output, /src\/k\.f90/);
});

scenario("spaces, accents and shell text in paths stay text", async (p) => {
  const root = "../mod\u00e8le d'essai";
  await p.write({
    [`${root}/bld.cfg`]: "dir::root $HERE\ntool::fc gfortran\npp 1",
    [`${root}/src/a b/-k;touch X $(touch X).F90`]: `#include "\u00e9t\u00e9.h"\n${
      module("k", "N")
    }`,
    [`${root}/src/oc\u00e9an/\u00e9t\u00e9.h`]: "#define N 1",
    [`${root}/src/main.F90`]: program("main", "kk", "k"),
  }).build(root);
  await p.edit(`${root}/src/oc\u00e9an/\u00e9t\u00e9.h`, "1", "2").build(root);
  assertEquals(await p.sh(`"${root}/bin/main.exe"; find .. -name X`), "2");
});

scenario("editors' droppings, hidden folders, pipes and bad links are passed over", async (p) => {
  const droppings = ["k.f90~", "#k.f90#", ".k.f90.swp", "k.f90.orig", "._k.f90", ".svn/k.f90"];
  await p.write({
    ...Object.fromEntries(droppings.map((name) => [`src/${name}`, module("k", 9)])),
    "src/k.f90": module("k", 1),
    "src/main.f90": program("main", "kk", "k"),
  }).sh(`cd src; ln -s me@host.123 .#k.f90; ln -s nowhere gone.f90; ln -s self.f90 self.f90
         mkdir deep; ln -s .. deep/up; mkfifo pipe.f90`);
  const { compiled, output } = await p.build();
  assertEquals(compiled, ["k", "main"]);
  assertEquals(await p.sh("bin/main.exe"), "1");
  assertMatch(output, /gone\.f90/);
  assertEquals((await p.build()).compiled, []);
});

if (Deno.build.os === "linux") {
  scenario("a file name that is not UTF-8 is not passed over in silence", async (p) => {
    await p.write({ "src/k.f90": module("k", 1), "x": module("x", 1) })
      .sh(`mv x "src/$(printf '\\351t\\351').f90"`);
    assertMatch((await p.bld("build")).output, /t.\.f90/);
  });
}
