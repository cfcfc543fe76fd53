// `bld run`, `bld test` and `bld install`.

import { assert, assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { BLD, module, program, scenario } from "../project.ts";
import { withBld } from "../shipping/stage.ts";

const fortran = (body: string) => `program it\n${body}\nend program`;

scenario("run: one program is built, and gets the input, arguments and status", async (p) => {
  withBld(p).write({
    "src/broken.f90": program("broken", "nonsense +"),
    "src/twice.f90": fortran(`character(9) :: word
      call get_command_argument(2, word)
      read *, n
      print '(a, i2)', trim(word), 2 * n
      call exit(3)`),
  });
  p.write({ "Makefile": "all:\n\t+bld run twice" });
  assertEquals((await p.run(["make", "-n"])).compiled, []);
  const ran = await p.run(["sh", "-c", "echo 4 | bld run twice -- --help 'a $b'"]);
  assertEquals(ran.code, 3);
  assertEquals(ran.stdout, "a $b 8\n");
  assertEquals(ran.compiled, ["twice"]);
  for (
    const [args, status, expected] of [
      [[], 2, /several programs.*\n.*broken.exe, twice.exe/],
      [["twcie"], 2, /Did you mean 'twice'/],
      [["twice", "4"], 2, /ARGUMENTS after '--'/],
      [["src/broken.f90"], 1, /compiling broken.f90 failed/],
    ]
  ) {
    const { code, output } = await p.bld("run", ...args);
    assertMatch(output, expected);
    assertEquals(code, status);
  }
});

scenario("run: a signal is passed on, and tests are not taken for the program", async (p) => {
  p.configure("tests check.exe").write({
    "src/check.f90": program("check", 1),
    "src/wait.f90": fortran("print *, 1\nflush(6)\ncall sleep(60)"),
  });
  const child = p.spawn([...BLD, "run"]);
  const reader = child.stdout.getReader();
  await reader.read();
  reader.releaseLock();
  child.kill("SIGTERM");
  const { code, stderr } = await child.output();
  assertEquals(code, 143);
  assertMatch(new TextDecoder().decode(stderr), /wait.exe was ended by SIGTERM/);
});

scenario("test: failures are shown with their output, and the rest is summed up", async (p) => {
  // Each of these two ends only once the other has started.
  const meets = (own, other) =>
    fortran(`logical :: there = .false.
      open (10, file="${own}.started")
      do while (.not. there)
        inquire (file="${other}.started", exist=there)
      end do
      print *, "chatter"`);
  p.write({ "src/app/broken.f90": program("broken", "nonsense +") });
  assertMatch((await p.bld("test")).output, /there are no tests/);
  p.configure("tests test").write({
    "src/test/pair/left.f90": meets("left", "right"),
    "src/test/pair/right.f90": meets("right", "left"),
    "src/test/wrong.f90": fortran('print *, "got 3"\nerror stop 4'),
    "src/test/hangs.f90": fortran('print *, "so far"\ncall sleep(60)'),
  });
  const some = await p.bldIn("src", "test", "-j2", "--config", "..", "pair", "wrong");
  assertMatch(some.stdout, /FAIL {2}wrong.exe \(status 4\)\n[^]*got 3/);
  assertMatch(some.stdout, /3 tests: 2 passed, 1 failed, in .*\nFailed: wrong.exe\n$/);
  assertNotMatch(some.stdout, /chatter/);
  assertEquals(some.code, 1);
  assertEquals(p.has("left.started"), true);

  const late = await p.bld("test", "--timeout", "1", "hangs");
  assertMatch(late.stdout, /FAIL {2}hangs.exe \(stopped at the time limit of 1 s.*\n +so far/);
  const passing = await p.bld("test", "--show-output", "left");
  assertMatch(passing.stdout, /chatter\n1 test: 1 passed, 0 failed/);
  assertEquals(passing.code, 0);
  assertMatch((await p.bld("test", "wrnog")).output, /no test matches 'wrnog'\n.*'wrong'/);
});

const LIBRARY = {
  "src/grid.f90": `
    module grid
    contains
      integer function cells() bind(c)
        double precision :: ddot
        cells = nint(ddot(1, [2d0], 1, [3d0], 1))
      end function
    end module`,
  "src/private.h": "",
  "include/grid/api.h": "int cells(void);",
  "app/show.f90": program("show", "cells()", "grid"),
  "example/demo.f90": program("demo", 1),
  "test/helper.f90": module("helper", 1),
  "test/check.f90": program("check", "nonsense +", "helper"),
  "../user.f90": program("user", "2 * cells()", "grid"),
};

for (const shared of [false, true]) {
  scenario(`install: a ${shared ? "shared" : "static"} library serves others`, async (p) => {
    withBld(p).write(LIBRARY).write({
      "bld.toml": `
        root = "build"
        name = "grid"
        version = "1.2"
        sources = ["src", "include", "app", "example", "test"]
        tests = ["test"]
        targets = ["all", "libgrid.a"]
        fc = "gfortran"
        libraries = ["blas"]
        shared = ${shared}`,
    });
    const prefix = `${p.top}/my site`;
    const install = `umask 077; DESTDIR=stage bld install --prefix '${prefix}'`;
    await p.sh(install);
    assert(!p.has(prefix));
    assertEquals(
      await p.sh(`cd 'stage${prefix}'; find . -type f -printf '%P %m\\n' | sort`),
      "bin/show.exe 755 include/grid.mod 644 include/grid/api.h 644 lib/libgrid.a 644 " +
        `${shared ? "lib/libgrid.so 755 " : ""}lib/pkgconfig/grid.pc 644`,
    );
    assertNotMatch(await p.sh(install), /Installed/);

    p.env.PKG_CONFIG_PATH = `${prefix}/lib/pkgconfig`;
    const printed = await p.sh(`
      mv 'stage${prefix}' ..; rm -r build src; cd ..
      eval "gfortran user.f90 $(pkg-config --cflags --libs grid) -o user"
      ./user; 'my site/bin/show.exe'; pkg-config --modversion grid; ldd user | grep -c libgrid || :`);
    assertEquals(printed, `12 6 1.2 ${Number(shared)}`);
  });
}
