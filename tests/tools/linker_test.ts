// The choice of a linker, with the real ones.

import { assert, assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { program, scenario } from "../project.ts";

/** It passes an internal procedure, which needs an executable stack, and has an archived BLOCK DATA. */
const DEMANDING = {
  "src/main.f90": `
    program main
      use values
      common /c/ k
      j = 3
      call run(inner)
    contains
      subroutine inner
        print *, k, j
      end subroutine
    end program
    subroutine run(f)
      external f
      call f
    end subroutine`,
  "src/values.f90": "module values\nend module\nblock data\ncommon /c/ k\ndata k /7/\nend",
};

scenario("another linker gives a program that does the same, and only on request", async (p) => {
  await p.configure("tool::fc gfortran\ntool::ldflags -Wl,-Map,$HERE/map").write(DEMANDING).build();
  await p.sh("cp bin/main.exe usual; echo kept > map");
  const { stdout } = await p.bld("report");
  assertMatch(stdout, /main\.exe links in .* now, and in .* with mold/);
  assertMatch(p.read("bld-report.html"), /A faster linker<\/h2>\n<p>main\.exe links in/);
  assertEquals(p.read("map"), "kept\n");

  for (const [wish, signature] of [["fastest", /mold/], ["lld", /LLD/]]) {
    p.env.BLD_LINKER = wish;
    assertMatch((await p.build()).output, /0 compiled/);
    assertMatch(await p.sh("readelf -p .comment bin/main.exe"), signature);
    assertEquals(await p.sh("bin/main.exe"), "7 3");
  }
  p.env.BLD_LINKER = "";
  await p.build();
  await p.sh("cmp usual bin/main.exe");
});

scenario("the fastest linker is one that works, and one that is named must", async (p) => {
  const broken = "#!/bin/sh\necho 'fatal: out of order' >&2; exit 1";
  const linkOf = async () => (await p.plan()).command("bin/main.exe");
  p.configure("linker fastest\ntool::ldflags -llow && true").write({
    "src/main.f90": program("main", 1),
    "src/low/low.f90": "subroutine low\nend",
    "../tools/ld.mold": broken,
  });
  assertMatch(await linkOf(), /-llow -fuse-ld=lld .*&& true$/);
  p.configure("linker fastest\ntool::fflags -flto");
  assertMatch(await linkOf(), /-fuse-ld=gold/);
  p.configure("linker fastest\ntool::ldflags -fuse-ld=bfd");
  assert((await linkOf()).endsWith(" -fuse-ld=bfd"));

  await p.configure("linker mold").refuse(
    /bld\.cfg:2: error: gfortran cannot link with mold\n.*out of order/,
  );
  p.env.BLD_LINKER = "usual";
  assertNotMatch(await linkOf(), /-fuse-ld/);
  p.env.BLD_LINKER = "mould";
  await p.refuse(/unknown linker 'mould'\n.*'mold'/);
});
