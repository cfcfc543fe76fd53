// The extract step: filters, modes, diff trees and merging, and what a later make removes.

import { assertEquals, assertMatch } from "../deps.ts";
import { making } from "./stage.ts";

const CONFIG = "steps = extract\nextract.ns = sea\nextract.location[sea] = base\n";

making("an extract copies what the filters keep, and follows the tree", async (p) => {
  p.write({
    "fcm-make.cfg": `${CONFIG}extract.path-root[sea] = code
      extract.path-excl[sea] = old tide/b\nextract.path-incl[sea] = old/deep/kept`,
    "base/notes": "outside the root",
    ...Object.fromEntries(
      ["tide/a", "tide/b", "old/x", "old/deep/kept", ".hidden", "run"]
        .map((name) => [`base/code/${name}`, "one"]),
    ),
  });
  await p.sh("chmod 750 base/code/run; ln -s run base/code/link; touch -r base/code/tide/a date");
  assertEquals((await p.make("-q")).output, "");
  assertEquals(await p.files("extract/sea"), "old/deep/kept run tide/a");
  assertEquals(Deno.statSync(p.path("extract/sea/run")).mode & 0o777, 0o750 & ~Deno.umask());

  await p.sh("echo two > base/code/tide/a; touch -r date base/code/tide/a; chmod -x base/code/run");
  await p.make("extract.path-incl[sea] =");
  assertEquals(await p.sh("cd extract/sea; ls -F; cat tide/a"), "run tide/ two");
  await p.sh("chmod 600 base/code/run");
  await p.make("extract.path-incl[sea] =");
  assertEquals(Deno.statSync(p.path("extract/sea/run")).mode & 0o777, 0o600);
});

making("diff trees edit, add, delete and merge, and a conflict fails", async (p) => {
  const text = (top, bottom) => `${top}\n-\n-\n-\n${bottom}`;
  p.write({ "fcm-make.cfg": `${CONFIG}extract.location{diff}[sea] = a b c` });
  p.write({ "base/both": text(1, 2), "base/gone": "x", "base/same": "x" });
  await p.sh("for tree in a b c; do cp -r base $tree; done; rm a/gone; echo y | tee a/same b/same");
  p.write({ "a/both": text("A", 2), "c/both": text(1, "C"), "b/new": "n", "b/gone": "edited" });
  assertMatch((await p.make()).output, /b\/gone: warning: this change is lost/);
  assertEquals(await p.sh("cd extract/sea; ls; cat *"), "both new same A - - - C n y");

  p.write({ "b/both": text("B", 2) });
  await p.failMake(/b\/both: error: the changes to sea\/both conflict[^]*a\/both[^]*=======/);
  assertEquals(p.has("fcm-make-on-success.cfg"), false);
  assertEquals(p.read("extract/sea/both")[0], "A");
});

making("a make neither extracts its own outputs nor deletes its own inputs", async (p) => {
  p.write({ "fcm-make.cfg": CONFIG, "base/a": "a" });
  const inPlace = ["extract.location[sea] = $HERE", "extract.path-excl[sea] = site"];
  await p.make(...inPlace);
  await p.make(...inPlace);
  assertEquals(await p.files("extract/sea"), "base/a fcm-make.cfg");
  await p.failMake(/extracted onto itself/, "extract.location[sea] = extract/sea");
  await p.failMake(/starting anew would delete/, "-N", "extract.location[sea] = extract/sea/base");
  await p.failMake(
    /command line:1: error: .*lost.* is not a folder/,
    "extract.location[sea] = lost",
  );
  assertEquals(p.read("extract/sea/base/a"), "a\n");
});
