// `bld run` and `bld test`.

import { assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { BLD, program, scenario } from "../project.ts";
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
