// Running and installing bld from its source: by URL, and from a clone.

import { assertMatch, assertNotEquals } from "../deps.ts";
import { example } from "../shipping/manual.ts";
import { buildsBoth, newMachine, publish, shims } from "../shipping/stage.ts";

Deno.test("bld from a URL", async (t) => {
  using host = newMachine();
  await host.sh(`git clone -q ${await publish(host)} clone`);
  const serve = example("installing", "serve").replace("8000", "0");
  await using server = host.spawn(["sh", "-c", `exec 2>/dev/null; exec ${serve}`], "clone");
  const address = /127\.0\.0\.1:\d+/.exec(await firstLine(server.stdout))![0];
  await server.stderr.cancel();
  const served = (name: string) => example("installing", name).replace("127.0.0.1:8000", address);

  await t.step("runs, and writes a shim", async () => {
    using machine = newMachine();
    await buildsBoth(machine, served("url"));
    await shims(machine, served("url").replace(" build\n", ""));
  });

  await t.step("installs", async () => {
    using machine = newMachine();
    await machine.sh(served("install"));
    await buildsBoth(machine, "bld build");
    await shims(machine, "bld");
  });

  await t.step("needs the least permissions, and each of them", async () => {
    using machine = newMachine();
    const command = served("permissions");
    await buildsBoth(machine, command);
    for (const permission of command.match(/--allow-\S+/g)!) {
      machine.edit("src/sea.f90", "40", "40 + 0");
      const { code, output } = await machine.run(["sh", "-c", command.replace(permission, "")]);
      assertNotEquals(code, 0, `${permission} is not needed:\n${output}`);
    }
  });
});

Deno.test("bld installs from a clone", async () => {
  using machine = newMachine();
  machine.env.REPOSITORY = await publish(machine);
  await machine.sh(`cd ..; ${example("installing", "clone")}`);
  await buildsBoth(machine, "bld build");
  await shims(machine, "bld");

  const bash = `${example("installing", "bash")}complete -p bld`;
  assertMatch((await machine.run(["bash", "-c", bash])).output, /^complete .*-F \w+ bld\n$/);
  const zsh = `autoload compinit; compinit -uD; ${example("installing", "zsh")}echo $_comps[bld]`;
  assertMatch((await machine.run(["zsh", "-fc", zsh])).output, /^_\w+\n$/);
});

async function firstLine(stream: ReadableStream<Uint8Array>): Promise<string> {
  let text = "";
  for await (const chunk of stream) {
    text += new TextDecoder().decode(chunk);
    if (text.includes("\n")) break;
  }
  return text;
}
