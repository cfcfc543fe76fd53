// The bundle and the executable. Given an executable after `--`, it tests that one and makes none.

import { resolve } from "../../lib/base/path.ts";
import { assert, assertEquals, assertMatch } from "../deps.ts";
import type { Project } from "../project.ts";
import { example } from "../shipping/manual.ts";
import { buildsBoth, cutOff, newMachine, publish, shims } from "../shipping/stage.ts";

const [given] = Deno.args;

Deno.test({ name: "smoke test of the given executable", ignore: !given }, async () => {
  await smoke(resolve(Deno.cwd(), given));
});

Deno.test({ name: "packaging", ignore: Boolean(given) }, async (t) => {
  using maker = newMachine();
  await maker.sh(`git clone -q ${await publish(maker)} clone`);
  const inClone = (script: string) => maker.run(["sh", "-c", script], "clone");
  const bundling = await inClone(example("installing", "bundle"));
  assertEquals(bundling.code, 0, bundling.output);

  const ignore = Deno.build.target !== "x86_64-unknown-linux-gnu";
  await t.step({
    name: "the contents of the ARM64 executable run under qemu",
    ignore,
    async fn() {
      const { code, output } = await inClone(example("installing", "arm64"));
      assertEquals(code, 0, output);
      const packed = maker.path("clone/dist/bld-aarch64-unknown-linux-gnu");
      using machine = newMachine();
      await using network = cutOff(machine);
      const line = await machine.sh(
        `sed -n 's/.*tail -n +\\([0-9]*\\).*/\\1/p; /^exec/q' ${packed}`,
      );
      await machine.sh(
        `mkdir arm; tail -n +${line} ${packed} | tar -xzf - -C arm`,
      );
      const deno = `qemu-aarch64 -L /usr/aarch64-linux-gnu ${machine.path("arm/deno")}`;
      assertMatch(await machine.sh(`${deno} --version`), /aarch64-unknown-linux-gnu/);
      await machine.sh(`${deno} run -A --no-config arm/bld.js build typed`);
      assertEquals(await machine.sh("typed/bin/main.exe"), "42");
      assertEquals(network.requests, []);
    },
  });
  await using _ = cutOff(maker);

  await t.step("the bundle downloads nothing", async () => {
    using machine = newMachine();
    await using network = cutOff(machine);
    for (const folder of [".", "typed"]) {
      Deno.copyFileSync(maker.path("clone/dist/bld.js"), machine.path(`${folder}/bld.js`));
    }
    await buildsBoth(machine, example("installing", "script"));
    await shims(machine, "./bld.js");
    assertEquals(network.requests, []);
  });

  await t.step("another machine's target is refused where nothing can be downloaded", async () => {
    const target = Deno.build.os === "darwin" ? "x86_64-unknown-linux-gnu" : "x86_64-apple-darwin";
    const { code, output } = await inClone(`deno task compile ${target}`);
    assertMatch(output, /cannot download its runtime stub[^]*Nothing was made.*from npm/);
    assertEquals(code, 1);
    assertEquals(maker.has(`clone/dist/bld-${target}`), false);
    assertEquals((await inClone("deno task compile vax")).code, 2);
  });

  const { code, output } = await inClone(example("installing", "compile"));
  assertEquals(code, 0, output);
  assertMatch(output, /cannot download its runtime stub/);
  assertMatch(output, /Wrote dist\/bld .*self-extracting/);
  const executable = maker.path("clone/dist/bld");

  await t.step("the executable passes the smoke test", () => smoke(executable));

  using machine = withoutDeno(executable);
  const runtime = `${machine.env.XDG_CACHE_HOME}/bld-runtime`;
  const unpacked = () => machine.sh(`cd ${runtime}; ls -i */deno */bld.js`);

  await t.step("it explains a limit that would abort Deno", async () => {
    const { code, output } = await machine.run(["sh", "-c", "ulimit -v 33554432; bld --version"]);
    assertEquals(code, 2);
    assertMatch(output, /ulimit -v 33554432[^]*bld makefile/);
  });

  await t.step("it unpacks once, privately, under concurrent starts", async () => {
    const starts = await Promise.all([1, 2, 3].map(() => machine.sh("umask 0; bld --version")));
    for (const said of starts) assertMatch(said, /^bld \d\S+$/);
    assertEquals(Deno.statSync(runtime).mode! & 0o777, 0o700);
    assertEquals([...Deno.readDirSync(runtime)].length, 1);
    const before = await unpacked();
    machine.write({ "../broken/tar": "#!/bin/sh\nexit 1" });
    await machine.sh(`PATH=${machine.top}/broken:$PATH bld --version`);
    assertEquals(await unpacked(), before);
  });

  await t.step("it restores a file that was purged", async () => {
    const before = await machine.sh(`ls -i ${runtime}/*/deno; rm ${runtime}/*/bld.js`);
    assertMatch(await machine.sh("bld --version"), /^bld \d/);
    assertEquals(await machine.sh(`ls -i ${runtime}/*/deno`), before);
  });

  await t.step("it moves on from a home it cannot use, and refuses a link", async () => {
    const spare = `${machine.top}/bld-runtime-${Deno.uid()}`;
    const start = () => machine.run(["env", "XDG_CACHE_HOME=/dev/null", "bld", "--version"]);
    Deno.symlinkSync(runtime, spare);
    const refused = await start();
    assertEquals(refused.code, 2);
    assertMatch(refused.output, /cannot unpack itself[^]*XDG_CACHE_HOME/);
    machine.remove(spare);
    assertMatch((await start()).output, /^bld \d\S+\n$/);
    assert(Deno.lstatSync(spare).isDirectory);
  });

  await t.step("it passes on a signal", async () => {
    machine.write({ "../tools/halt": '#!/bin/sh\nkill -TERM "$(cat "$PID_FILE")"; exec sleep 60' });
    machine.edit("bld.cfg", "tool::fc gfortran", "tool::fc halt\ntool::fc_compile");
    machine.env.PID_FILE = machine.path("pid");
    const { code, output } = await machine.run(["sh", "-c", "echo $$ > pid; exec bld build"]);
    assertMatch(output, /^Stopped/m);
    assertEquals(code, 143);
    assertEquals(machine.has("fcm.bld.lock"), false);
  });

  await t.step("a copy named fcm is not replaced by its own shim", async () => {
    await machine.sh(`mkdir own; cp ${executable} own/fcm`);
    assertMatch(await machine.sh("own/fcm shim own"), /is this bld already/);
    assertMatch(await machine.sh("own/fcm --version"), /^bld \d/);
  });
});

/** Holds for both kinds of executable. */
async function smoke(executable: string): Promise<void> {
  using machine = withoutDeno(executable);
  await using network = cutOff(machine);
  await buildsBoth(machine, "bld build");
  await shims(machine, "bld");
  Deno.symlinkSync(executable, machine.path("fcm"));
  assertMatch(await machine.sh("./fcm build -f"), /\b2 compiled/);
  assertEquals((await machine.run(["bld", "build", "--no-such-option"])).code, 2);
  machine.edit("src/sea.f90", "40", "40 +");
  assertEquals((await machine.run(["bld", "build"])).code, 1);
  assertEquals(network.requests, []);
}

/** A machine with the executable as its `bld`. Its `deno` is hidden by one that fails. */
function withoutDeno(executable: string): Project {
  const machine = newMachine().remove("../tools/deno");
  Deno.symlinkSync(executable, machine.path("../tools/bld"));
  return machine.write({ "../tools/deno": "#!/bin/sh\nexit 127" });
}
