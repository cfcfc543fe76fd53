// Under the native conventions: the include path and overlays.

import { assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { bothBackEnds, module, program, scenario } from "../project.ts";
import { native, printing } from "./stage.ts";

scenario("headers are read where they lie, along one path", async (p) => {
  native(
    p,
    `
    sources = ["src"]
    include = ["first", "second"]
    fflags = "-I%{HERE}/flagged"
    packages."src/io".include = ["second/io"]
  `,
    {
      "first/size.h": "#define N 1",
      "second/size.h": "#define N 2",
      "second/io/size.h": "#define N 3",
      "flagged/only.h": "",
      "src/far/only.h": "! never read",
      "src/far/unique.h": "",
      "src/one.F90": printing("N", "size.h", "only.h", "<unique.h>"),
      "src/io/two.F90": printing("N", "size.h"),
    },
  );
  const planned = await p.plan();
  assertEquals(planned.outputs("copy"), []);
  assertEquals(planned.inputs("build/obj/src/one.o"), [
    "first/size.h",
    "flagged/only.h",
    "src/far/unique.h",
    "src/one.F90",
  ]);
  assertMatch(planned.command("build/obj/src/one.o"), /-Ifirst -Isecond -Iflagged -Isrc\/far /);
  assertEquals(planned.inputs("build/obj/src/io/two.o"), ["second/io/size.h", "src/io/two.F90"]);
  assertEquals(planned.plan.publicHeaders.map(({ place }) => place).sort(), [
    "io/size.h",
    "size.h",
  ]);
});

scenario(
  "a header in angle brackets is found beside its source, under either conventions",
  async (p) => {
    p.write({ "src/sea/kinds.h": "#define N 1", "src/sea/main.F90": printing("N", "<kinds.h>") });
    assertEquals((await p.plan()).needs("obj/main.o"), ["inc/kinds.h"]);
    native(p, "", { "src/air/kinds.h": "#define N 2" });
    assertMatch((await p.plan()).command("build/obj/sea/main.o"), / -Isrc\/sea /);
  },
);

scenario("a choice between two headers is left to the user", async (p) => {
  native(p, "", {
    "src/narrow/layout.h": "#define HALO 1",
    "src/wide/layout.h": "#define HALO 2",
    "src/wide/other.h": "",
    "src/main.F90": printing("HALO", "layout.h"),
  });
  await p.refuse([/main.F90:1: .*layout.h could be any of 2/, /include = \["src\/narrow"\]/]);

  // The folder that is added for other.h would settle it in silence.
  p.write({
    "src/main.F90": `#ifndef X\n#include "layout.h"\n#endif\n${printing("HALO", "other.h")}`,
  });
  await p.refuse(/layout.h could be any of 2/);
});

scenario("the library does not come upon a test's header", async (p) => {
  native(p, 'sources = ["src"]\ntests = ["test"]', {
    "src/inc/size.h": "#define N 1",
    "src/model.F90": printing("N", "size.h"),
    "test/inc/size.h": "#define N 2",
    "test/check.F90": printing("N", "size.h"),
  });
  const planned = await p.plan();
  assertEquals(planned.inputs("build/obj/src/model.o"), ["src/inc/size.h", "src/model.F90"]);
  assertEquals(planned.inputs("build/obj/test/check.o"), ["test/check.F90", "test/inc/size.h"]);
});

bothBackEnds("an overlay's header wins for every reader, also beside the old one", async (p) => {
  native(p, 'sources = ["pkg", "model"]\noverlays = ["code"]\npackages.model.pp = true', {
    "pkg/options.h": "#define ORDER 2",
    "pkg/all.h": '#include "options.h"',
    "pkg/advect.F90": `#include "options.h"\n${module("advect", "ORDER")}`,
    "model/main.F90": `#include "all.h"\n${program("main", "kadvect, ORDER", "advect")}`,
    "code/options.h": "#define ORDER 4",
  });
  await p.build();
  assertEquals(await p.sh("build/bin/main"), "4 4");
  p.edit("code/options.h", "4", "5");
  await p.build();
  assertEquals(await p.sh("build/bin/main"), "5 5");
  p.remove("code/options.h");
  await p.build();
  assertEquals(await p.sh("build/bin/main"), "2 2");
});

scenario(
  "an overlay's source replaces by name or by what it defines, and keeps the settings",
  async (p) => {
    native(
      p,
      `
    sources = ["model"]
    overlays = ["mine", "group"]
    packages."model/old".fflags = "-std=legacy"
  `,
      {
        "model/old/mix.F90": module("mix", 1),
        "model/old/mix.h": "",
        "model/old/drag.f90": module("drag", 1),
        "model/main.f90": program("main", "kmix", "mix", "drag"),
        "group/mix.F90": module("mix", 2),
        "mine/mix.F90": `#include "mix.h"\n${module("mix", 3)}`,
        "group/new_drag.f90": module("drag", 2),
      },
    );
    const planned = await p.plan();
    assertEquals(planned.sources, ["group/new_drag.f90", "mine/mix.F90", "model/main.f90"]);
    assertMatch(planned.command("build/obj/model/old/mix.o"), /-Imodel\/old -std=legacy/);
  },
);

scenario("an overlay's file that could replace either of two must say which", async (p) => {
  native(p, 'sources = ["src"]\noverlays = ["code"]', {
    "src/sea/grid.h": "#define N 1",
    "src/air/grid.h": "#define N 2",
    "src/sea/one.F90": printing("N", "grid.h"),
    "src/air/two.F90": printing("N", "grid.h"),
    "code/grid.h": "#define N 3",
  });
  await p.refuse([/bld.toml:3: .*code\/grid.h could replace any of 2/, /code\/src\/air\/grid.h/]);
  p.remove("code/grid.h").write({ "code/sea/grid.h": "#define N 3" });
  await p.build();
  assertEquals(await p.sh("build/bin/one; build/bin/two"), "3 2");
  // The compiler reads a copy, which the user must not be led to edit.
  p.write({ "code/sea/grid.h": "#error no grid" });
  await p.fail(/^ +\S*code\/sea\/grid.h:1/m);

  native(p, 'overlays = ["cod"]');
  await p.refuse([/bld.toml:2: .*overlays names .*cod, which does not exist/, /'code'/]);
  native(p, 'include = ["code/sea/grid.h"]');
  await p.refuse(/bld.toml:2: .*is a file, and not a folder/);
});

scenario(
  "a generated header stands where its template does, and an old copy gives way",
  async (p) => {
    native(p, 'sources = ["src"]\ninclude = ["include"]\ngenerate."h.in:h" = "sed s/@N@/2/"', {
      "include/version.h.in": "#define V @N@",
      "src/config.h.in": "#define N @N@",
      "src/config.h": "#define N 1",
      "src/main.F90": printing("N, V", "config.h", "<version.h>"),
    });
    await p.build();
    assertEquals(await p.sh("build/bin/main"), "2 2");
  },
);

scenario("a header that a macro names is found in the tree", async (p) => {
  native(p, `fppkeys = ['CASE="basin.h"']`, {
    "src/cases/basin.h": "#define WIDTH 4",
    "src/main.F90": `#include CASE\n${printing("WIDTH")}`,
  });
  await p.build();
  p.edit("src/cases/basin.h", "4", "5");
  await p.build();
  assertEquals(await p.sh("build/bin/main"), "5");
});

scenario("among FCM's names, a header that is passed over draws a warning", async (p) => {
  const warnings = async (settings, files) => {
    p.write({ "bld.toml": `root = "build"\nfc = "gfortran"\n${settings}`, ...files });
    return (await p.plan()).warnings;
  };
  const files = {
    "model/inc/size.h": "#define N 1",
    "model/main.F90": printing("N", "size.h"),
    "mine/size.h": "#define N 2",
  };
  const overruled = await warnings('sources = ["model"]\nfflags = "-I%{HERE}/mine"', files);
  assertMatch(overruled, /mine\/size.h: warning: .*the build reads another/);
  assertEquals(
    await warnings('sources = ["model"]\nfflags = "-I%{HERE}/model/inc -I%{HERE}/mine"'),
    "",
  );

  p.remove("model/inc").write({ "model/size.h": "#define N 1" });
  assertMatch(
    await warnings('sources = ["model", "mine"]'),
    /mine\/size.h: warning: no source reads/,
  );
  const excluded = await warnings('sources = ["model", "mine"]\nexclude = ["model/size.h"]');
  assertMatch(excluded, /model\/size.h: warning: this header is excluded/);
  assertNotMatch(excluded, /no source reads/);
});
