// --watch for the commands other than build.

import { assertEquals, assertFalse } from "../deps.ts";
import { making } from "../fcm_make/stage.ts";
import { BLD, module, program, type Project, scenario } from "../project.ts";

/** Starts a command that watches. `until` gives what it prints up to a text, with blanks folded. */
function startWatching(p: Project, ...args: string[]) {
  const child = p.spawn([...BLD, ...args, "--watch"]);
  const errors = child.stderr.text();
  const reader = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  return {
    async until(wanted: string): Promise<void> {
      const watchdog = setTimeout(() => child.kill("SIGKILL"), 120_000);
      while (!text.includes(wanted)) {
        const { done, value } = await reader.read();
        if (done) throw new Error(`it never printed '${wanted}': ${text} ${await errors}`);
        text = (text + value).replace(/\s+/g, " ");
      }
      clearTimeout(watchdog);
      text = text.slice(text.indexOf(wanted) + wanted.length);
    },
    async [Symbol.asyncDispose]() {
      child.kill("SIGINT");
      await Promise.all([errors, reader.cancel()]);
      assertEquals((await child.status).code, 130);
    },
  };
}

scenario("run --watch stops the program at a change, and starts the new one", async (p) => {
  const waiting = (n) => `print *, 'value', ${n}\nflush(6)\ncall sleep(600)\nend`;
  p.configure("tool::fc gfortran").write({ "src/main.f90": waiting(1) });
  await using watching = startWatching(p, "run");
  await watching.until("value 1");
  assertFalse(p.has("fcm.bld.lock"));
  p.write({ "src/main.f90": waiting(2) });
  await watching.until("value 2");
});

scenario("test --watch takes up a first test, and a second", async (p) => {
  p.configure("tool::fc gfortran\ntests t").write({ "src/t/k.f90": module("k", 1) });
  await using watching = startWatching(p, "test");
  await watching.until("Watching");
  p.write({ "src/t/one.f90": program("one", "kk", "k") });
  await watching.until("1 test: 1 passed");
  p.write({ "src/t/two.f90": "error stop 1\nend" });
  await watching.until("2 tests: 1 passed, 1 failed");
});

making("make --watch follows an edit through all the steps", async (p) => {
  p.write({
    "fcm-make.cfg": "steps = extract build\nextract.ns = m\nextract.location[m] = $HERE/tree\n" +
      "build.target{task} = link\nbuild.prop{fc} = gfortran",
    "tree/main.f90": program("main", 1),
  });
  await using watching = startWatching(p, "make");
  await watching.until("Watching");
  p.write({ "tree/main.f90": program("main", 2) });
  await watching.until("Built: 1 compiled");
  assertEquals(await p.sh("build/bin/main.exe"), "2");
});
