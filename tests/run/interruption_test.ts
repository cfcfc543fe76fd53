// Builds that are stopped, killed or run out of room, and the lock between builds.

import { joinWords } from "../../lib/base/shell.ts";
import { assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { BLD, module, program, scenario } from "../project.ts";
import { gated, holdProcessAt, isRunning, until } from "../gate.ts";

const MODEL = { "src/k.f90": module("k", 1), "src/main.f90": program("main", "kk", "k") };
const LOCK = "fcm.bld.lock";

for (const [signal, status] of [["SIGINT", 130], ["SIGTERM", 143], ["SIGHUP", 129]] as const) {
  scenario(`${signal} stops every child, and keeps finished work`, async (p) => {
    const held = await holdProcessAt(gated(p).write(MODEL), "main.f90");
    held.build.kill(signal);
    const { code, output } = await held.ended();
    assertEquals(code, status);
    assertEquals(held.pids.filter(isRunning), []);
    assertEquals(p.has(LOCK), false);
    assertNotMatch(output, /error/);
    await held.release();
    assertEquals((await p.build()).compiled, ["main"]);
    assertEquals(await p.sh("bin/main.exe"), "1");
  });
}

scenario("under nohup, a build outlives a hang-up", async (p) => {
  await p.configure("tool::fc hanging").write({
    ...MODEL,
    "../tools/hanging": '#!/bin/sh\n[ "$1" = -o ] && kill -HUP $PPID $$\nexec gfortran "$@"',
  }).sh(`nohup ${joinWords(BLD)} build`);
  assertEquals(await p.sh("bin/main.exe"), "1");
});

scenario("a command that claims success when it is stopped is not believed", async (p) => {
  p.configure("tool::fc hasty").write({
    "src/k.f90": module("k", 1),
    "../tools/hasty": `
      #!/bin/sh
      [ "$1" != -o ] || [ -e ../stopped ] && exec spy gfortran "$@"
      trap 'exit 0' TERM; echo half > ../obj/k.o; : > ../stopped; kill $PPID
      while :; do sleep 0.05; done`,
  });
  assertEquals((await p.bld("build")).code, 143);
  assertEquals(p.has("obj/k.o"), false);
  assertEquals((await p.build()).compiled, ["k"]);
});

scenario("after SIGKILL the lock clears itself, and the build resumes", async (p) => {
  const held = await holdProcessAt(gated(p).write(MODEL), "main.f90");
  held.build.kill("SIGKILL");
  await held.release();
  await until(() => !held.pids.some(isRunning));
  assertEquals(p.has(LOCK), true);
  assertEquals((await p.build()).compiled, ["main"]);
  assertEquals(await p.sh("bin/main.exe"), "1");
  assertEquals(p.has(LOCK), false);
});

scenario(
  "what a killed build made goes with its source, though all else is as before",
  async (p) => {
    await gated(p).write(MODEL).build();
    p.write({ "src/n.f90": module("n", 1), "src/new.f90": program("new", 1, "n") });
    const held = await holdProcessAt(p, "new.f90");
    held.build.kill("SIGKILL");
    await held.release();
    await p.remove("src/n.f90").remove("src/new.f90").build();
    assertEquals(await p.sh("ls inc obj tmp"), "inc: k.mod obj: k.o main.o tmp:");
  },
);

// A limit on the size of a file refuses a write as a full disk does, and needs no privilege.
for (const blocks of [0, 1, 4, 16]) {
  scenario(`a build that runs out of room at ${blocks} blocks says so, and resumes`, async (p) => {
    await p.configure("tool::fc gfortran").write(MODEL).build();
    p.edit("src/k.f90", "1", "2");
    const script = `trap '' XFSZ; ulimit -f ${blocks}; exec "$@" build`;
    const { code, output } = await p.run(["sh", "-c", script, "_", ...BLD]);
    assertEquals(code, 1, output);
    assertMatch(output, /File too large/);
    assertNotMatch(output, /Uncaught/);
    await p.build();
    assertEquals(await p.sh("bin/main.exe"), "2");
  });
}

scenario("a live build is respected, and named", async (p) => {
  const held = await holdProcessAt(gated(p).write(MODEL), "k.f90");
  const owner = new RegExp(
    `locked by process ${held.build.pid} on ${RegExp.escape(Deno.hostname())}`,
  );
  assertEquals((await p.fail([owner, /--ignore-lock/])).code, 1);
  await p.fail(owner, "--clean");
  assertEquals((await held.release()).code, 0);
  assertEquals(p.has(LOCK), false);
});

scenario("a lock whose owner cannot be asked stays, until it is ignored", async (p) => {
  await p.write({ ...MODEL, [LOCK]: "host node7\nprocess 999999999\nstarted 1" })
    .fail(/locked by process 999999999 on node7/);
  await p.remove(LOCK).write({ [`${LOCK}/mine`]: "" }).fail(/locked by FCM or another program/);
  assertEquals(p.has(`${LOCK}/mine`), true);
  await p.remove(LOCK).write({ [LOCK]: "" }).fail(/locked by FCM or another program/);
  await p.build("--ignore-lock");
  assertEquals(p.has(LOCK), false);
});

if (Deno.build.os === "linux") {
  scenario("a lock clears itself when its number has passed to another process", async (p) => {
    const lock = `host ${Deno.hostname()}\nprocess ${Deno.pid}\nstarted 1`;
    await p.write({ ...MODEL, [LOCK]: lock }).build();
    assertEquals(p.has(LOCK), false);
  });
}
