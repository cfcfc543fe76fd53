import { assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { BLD, module, program, scenario } from "../project.ts";
import { withBld } from "../shipping/stage.ts";

/** A real terminal, with a shell in the project. */
async function terminal(p, columns, shell = "sh") {
  const tmux = (...args) => p.run(["tmux", "-S", `${p.top}/tmux`, "-f", "/dev/null", ...args]);
  withBld(p);
  await tmux("new-session", "-d", "-x", String(columns), "-y", "30", shell);
  return {
    type: (...keys) => tmux("send-keys", ...keys),
    /** Waits for the screen to show `pattern`, and returns it with its colours. */
    async shows(pattern) {
      let screen;
      for (let tries = 0; tries < 600; tries++) {
        screen = (await tmux("capture-pane", "-p")).stdout;
        if (pattern.test(screen)) break;
        await new Promise((resolve) => setTimeout(resolve, 100));
      }
      assertMatch(screen, pattern);
      return (await tmux("capture-pane", "-p", "-e")).stdout;
    },
    [Symbol.asyncDispose]: () => tmux("kill-server"),
  };
}

function stalling(p) {
  return p.configure("tool::fc $HERE/fc\ntool::fflags -Wall").write({
    "fc": `
      #!/bin/sh
      case "$*" in *a_very_long_name*) while [ ! -e "$FCM_ROOTDIR/go" ]; do sleep 0.1; done;; esac
      exec gfortran "$@"`,
    "src/low.f90": "module low\ninteger, private :: idle\nend module",
    "src/a_very_long_name_for_a_program.f90": program("main", 1, "low"),
  });
}

scenario("a terminal gets a bar with warnings above it, then one line", async (p) => {
  await using screen = await terminal(stalling(p), 80);
  await screen.type("NO_COLOR= bld build", "Enter");
  const during = await screen.shows(
    /Unused PRIVATE[^]*\nBuilding \[=+ +\] 4\/6.*\n {2}a_very_long_name_for_a_program\.f90/,
  );
  assertMatch(during, /\x1b\[36m=/);
  p.write({ go: "" });
  assertNotMatch(
    await screen.shows(/Unused PRIVATE.*\nBuilt: 2 compiled, 0 restored, 0 skipped/),
    /Building/,
  );
});

scenario("a narrow terminal without colour gets neither wrapped lines nor colour", async (p) => {
  await using screen = await terminal(stalling(p), 24);
  await screen.type("bld build", "Enter");
  assertNotMatch(await screen.shows(/\n4\/6.*\n {2}a_very_long_name_for_\n\n/), /\x1b/);
  await screen.type("C-c");
  await screen.shows(/Stopped: 1 compiled/);
  await screen.type("echo status $?", "Enter");
  await screen.shows(/status 130/);
});

scenario("zsh completes commands, options and targets", async (p) => {
  p.write({ "src/model.f90": program("model", 1) });
  await using screen = await terminal(p, 120, "zsh -f");
  await screen.type(
    "autoload compinit; compinit -Du; source <(bld completion zsh); echo $((6*7))",
    "Enter",
  );
  await screen.shows(/^42$/m);
  await screen.type("bld bu", "Tab", "--ex", "Tab", "m", "Tab", "-t mo", "Tab");
  await screen.shows(/bld build --executor make -t model\.exe/);
});

scenario("watching builds again after an edit, a failure, a new file and a new flag", async (p) => {
  p.write({ "src/main.F90": program("main", 1) });
  const child = p.spawn([...BLD, "build", "--watch"]);
  const errors = child.stderr.text();
  const reader = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  async function next() {
    let text = "";
    while (!text.includes("Watching")) text += (await reader.read()).value ?? "Watching no more";
    return text;
  }
  /** Replaces a file in one move, so that no build sees half of it. */
  const save = (name, text) =>
    Deno.renameSync(p.write({ "../draft": text }).path("../draft"), p.path(name));
  try {
    assertMatch(await next(), /Built: 1 compiled/);
    save("src/main.F90", program("main", "kx", "x"));
    assertMatch(await next(), /Failed/);
    save("src/x.F90", module("x", "N"));
    assertMatch(await next(), /Failed/);
    save("bld.cfg", "inc preamble.cfg\ntool::fppkeys N=7");
    assertMatch(await next(), /Built: 2 compiled/);
    assertEquals(await p.sh("bin/main.exe"), "7");
  } finally {
    child.kill("SIGINT");
    await Promise.all([child.status, errors, reader.cancel()]);
  }
  assertEquals(p.has("fcm.bld.lock"), false);
});
