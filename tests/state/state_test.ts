// State that is damaged, foreign, crafted or copied costs only time.

import { build, loadConfig } from "../../mod.ts";
import { formatOfThisCode, stampCode } from "../../lib/base/code.ts";
import { digestText } from "../../lib/base/digest.ts";
import { encodeLine } from "../../lib/base/store.ts";
import { assertEquals, assertMatch } from "../deps.ts";
import { module, program, scenario } from "../project.ts";

const MODEL = { "src/k.f90": module("k", 1), "src/main.f90": program("main", "kk", "k") };
const FORMATS = {
  steps: "records-1",
  journal: "records-1",
  packed: "packed-1",
  snapshot: formatOfThisCode("snapshot"),
  memory: formatOfThisCode("memory", stampCode()),
};

const DAMAGE: Record<string, (text: string, format: string) => string> = {
  "cut short": (text) => text.slice(0, text.length / 2),
  "altered": (text) => text.replaceAll("k.o", "q.o"),
  "of a later release": (_, format) => encodeLine(`${format}0`, { steps: 1 }),
  "sealed, but null": (_, format) => encodeLine(format, null),
  "sealed, but not JSON": (_, format) => `bld ${format} ${digestText("{")} {`,
  "sealed, but of another shape": (_, format) =>
    encodeLine(format, { root: "/", marks: [], steps: [["/x", {}]], consulted: [0], scans: [0] }),
};

scenario("damaged and foreign state costs only time", async (p) => {
  await p.write(MODEL).build();
  for (const [n, [name, damage]] of Object.entries(DAMAGE).entries()) {
    for (const [file, format] of Object.entries(FORMATS)) {
      const path = `.cache/bld/${file}`;
      p.write({ [path]: damage(p.has(path) ? p.read(path) : "", format) });
    }
    p.write({ "src/k.f90": module("k", 10 + n) });
    const { problems } = await build(await loadConfig(p.root), { env: p.env });
    assertEquals(problems, [], name);
    assertEquals(await p.sh("bin/main.exe"), `${10 + n}`, name);
  }
  assertEquals((await p.build()).compiled, []);
});

scenario("crafted state removes nothing outside the output folders", async (p) => {
  const mine = { "../outside/a": "mine", "notes": "mine", "objects/a": "mine", ...MODEL };
  await p.write(mine).sh("mkdir obj; ln -s ../../outside obj/link");
  const outputs = ["../outside/a", "obj/../notes", "notes", "objects/a", "obj/link/a", "src/k.f90"]
    .map((path) => `? ${p.path(path)}`);
  for (const option of ["-j1", "-f", "--clean"]) {
    await p.write({
      ".cache/bld/journal": encodeLine("records-1", [p.root, p.path("obj/gone.o"), { outputs }]),
      ".cache/bld/packed": encodeLine("packed-1", {
        suffix: ".cfg",
        digests: { bld: digestText(p.read("bld.cfg")) },
      }),
    }).build(option);
    assertEquals([...Object.keys(mine), "bld.cfg"].filter((path) => !p.has(path)), []);
  }
});

scenario("a copied tree builds its own sources, and leaves the original alone", async (p) => {
  p.write({ ...MODEL, "bld.cfg": "inc $HERE/preamble.cfg\ndir::bin $HERE/../bin_$MODEL" });
  p.env.MODEL = "first";
  await p.build();
  const listing = () => p.sh("find . ../bin_first -type f -exec cksum {} + | sort");
  const before = await listing();
  await p.sh("cp -a . ../copy");
  p.env.MODEL = "second";
  await p.edit("../copy/src/k.f90", "1", "2").build("../copy");
  assertEquals(await p.sh("../bin_second/main.exe"), "2");
  await p.build("--clean", "../copy");
  assertEquals(await listing(), before);
  assertEquals(p.has("../copy/obj"), false);
});

scenario("in a moved tree, what was made from a deleted source still goes", async (p) => {
  await p.write(MODEL).build();
  await p.sh("mkdir ../moved; mv * .cache ../moved; rm ../moved/src/k.f90");
  await p.fail(/no source defines the module k/, "../moved");
});

scenario(
  "the records and timeline of release 0.1.0 are read, in a tree that has moved",
  async (p) => {
    const stored = (name) => Deno.readFileSync(new URL(`release_0.1.0/${name}`, import.meta.url));
    const tree = {
      ".cache/bld/steps": stored("steps"),
      ".cache/bld/timeline": stored("timeline"),
      "src/k.f90": "module k\nend module",
      "obj/k.o": "object",
      "inc/k.mod": "module",
    };
    await p.configure("target k.o").write(tree).bld("report");
    assertMatch(p.read("bld-report.html"), /title="compile k\.f90/);
    await p.build("--clean");
    assertEquals(p.has("obj/k.o"), false);
    assertEquals(p.has("inc/k.mod"), false);
    assertEquals((await p.write(tree).build()).compiled, ["k"]);
  },
);
