// Under an outer make, `bld` takes its job slots from make's jobserver, and gives them back.

import { joinWords } from "../../lib/base/shell.ts";
import { assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { BLD, module, type Project, scenario } from "../project.ts";

/** Notes how many compiles are running, and lets none finish before `$WIDTH` have run at once. */
const COUNTER = `#!/bin/sh
case "$*" in *" -c "*) ;; *) exec "$@";; esac
room=$FCM_ROOTDIR/../room
touch "$room/$$"
until [ -e "$room.full" ]; do
  [ $(ls "$room" | wc -l) -ge $WIDTH ] && touch "$room.full" || sleep 0.05
  kill -0 $PPID || exit
done
"$@"; status=$?
ls "$room" | wc -l >> "$room.counts"
rm "$room/$$"; exit $status`;

function crowded(p: Project, width: number): Project {
  Deno.mkdirSync(p.path("../room"));
  p.env.WIDTH = String(width);
  for (const name of "abcdef") p.write({ [`src/${name}.f90`]: module(name, 1) });
  return p.configure("tool::fc counter gfortran").write({ "../tools/counter": COUNTER });
}

const mostAtOnce = (p: Project) =>
  Math.max(...p.read("../room.counts").trim().split("\n").map(Number));

for (const [make, bld, width] of [["-j3", "", 3], ["-j2", "-j6", 2], ["-j4", "-j1", 1]] as const) {
  scenario(`under make ${make}, bld build ${bld} runs ${width} at once`, async (p) => {
    crowded(p, width).write({ "outer.mk": `all:\n\t+${joinWords(BLD)} build ${bld}` });
    const { code, output } = await p.run(["make", make, "-f", "outer.mk"]);
    assertEquals(code, 0, output);
    assertEquals(mostAtOnce(p), width, output);
    // Make counts its tokens at the end.
    assertNotMatch(output, /jobserver/);
  });
}

scenario("a fifo's tokens are all given back as they were, also after a failure", async (p) => {
  crowded(p, 3).write({ "src/a.f90": module("a", "nonsense") });
  const left = await p.sh(`
    mkfifo ../fifo; exec 7<> ../fifo; printf xy >&7
    MAKEFLAGS="-j8 --jobserver-auth=fifo:${p.top}/fifo" ${joinWords(BLD)} build -k >&2 || echo $?
    echo >&7; read tokens <&7; echo $tokens`);
  assertMatch(left, /^1 (xy|yx)$/);
  assertEquals(mostAtOnce(p), 3);
});

scenario("a recipe that make does not share with is told how, that once", async (p) => {
  p.write({ "src/a.f90": module("a", 1), "outer.mk": `all:\n\t${joinWords(BLD)} build` });
  const { code, output } = await p.run(["make", "-j2", "-f", "outer.mk"]);
  assertEquals(code, 0, output);
  assertMatch(output, /jobserver cannot be reached\n.*with \+/);
  assertNotMatch((await p.build()).output, /jobserver/);
});
