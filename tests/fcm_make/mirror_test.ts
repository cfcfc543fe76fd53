// The mirror step, with the real rsync. A stand-in for ssh runs its commands in a folder here.

import { assertEquals, assertMatch } from "../deps.ts";
import { module, program } from "../project.ts";
import { making } from "./stage.ts";

const FILES = {
  "make.cfg": `
    step.class[model] = build
    steps = extract mirror
    extract.ns = m
    extract.location[m] = $HERE/tree
    mirror.prop{config-file.name} = 2
    mirror.prop{config-file.steps} = preprocess model
    preprocess.prop{fpp.defs} = N=\\$depth
    model.target = main.exe
    model.target{category} = etc`,
  "tree/main.f90": program("main", "ka, kb", "a", "b"),
  "tree/a.F90": module("a", "N"),
  "tree/b.f90": module("b", 1),
  "tree/old[1].nl": "1",
};

const SSH = `#!/bin/sh
while case $1 in -l) shift ;; -*) ;; *) false ;; esac; do shift; done
echo "$1" >> "$FAR_HOME/hosts"; shift; cd "$FAR_HOME" && exec sh -c "$*"`;

making("a mirror keeps its target's extract in step, and touches nothing else", async (p) => {
  p.write({ ...FILES, "far/mine": "mine", "near/extract/m/stray[1].f90": "left by another tool" });
  const first = ["-f", p.path("make.cfg"), "-C", "near", "mirror.target = far"];
  assertMatch((await p.make(...first)).stdout, /Mirrored to .*far/);
  await p.sh("rm tree/old*; sed -i s/1/2/ tree/b.f90");
  await p.make(...first);
  assertEquals(
    await p.files("far"),
    "extract/m/a.F90 extract/m/b.f90 extract/m/main.f90 fcm-make2.cfg fcm-make2.cfg.orig mine",
  );
  await p.sh("mv far elsewhere; rm -r near tree");
  p.env.depth = "6";
  assertEquals((await p.make("-C", "elsewhere", "-n", "2")).compiled, ["a", "b", "main"]);
  assertEquals(await p.sh("elsewhere/model/bin/main.exe"), "6 2");
  await p.sh("depth=7 fcm make -q -N -C elsewhere -n 2");
  assertEquals(await p.sh("elsewhere/model/bin/main.exe"), "7 2");
});

making("a make that uses another sends a host only what differs", async (p) => {
  p.write({ ...FILES, "../tools/ssh": SSH, "home/hosts": "" });
  Object.assign(p.env, { FAR_HOME: p.path("home"), depth: "6" });
  await p.make("-f", p.path("make.cfg"), "-C", "base", "mirror.target = me@far:~/base");
  await p.make("-C", "home/base", "-n", "2");
  await p.sh("cp -r tree mine; rm mine/old*; sed -i s/1/2/ mine/b.f90");
  const job = "-a job; $(touch here)";
  await p.make(
    ...["-C", "job", "use = base", "extract.location{diff}[m] = mine"],
    `mirror.target = 'far:${job}'`,
  );
  assertEquals(await p.files(`home/${job}/extract`), "m/b.f90");
  assertEquals(await p.sh("ls home; sort -u home/hosts"), `${job} base hosts far me@far`);
  assertEquals((await p.make("-C", `home/${job}`, "-n", "2")).compiled, ["b", "main"]);
  assertEquals(await p.sh("home/-a*/model/bin/main.exe"), "6 2");
  assertEquals(p.has(`home/${job}/model/etc/m/old[1].nl`), false);

  p.write({ "../tools/ssh": "#!/bin/sh\necho no route >&2; exit 255" });
  await p.failMake(
    /mirroring to far:x failed[^]*no route/,
    "-f",
    "make.cfg",
    "mirror.target = far:x",
  );
  assertEquals(p.has("fcm-make-on-success.cfg"), false);
});

making("a mirror replaces neither the sources nor the configuration", async (p) => {
  p.write({ "fcm-make.cfg": FILES["make.cfg"], "far/extract/m/a": "a", "tree/.b/c": "" });
  await p.failMake(
    /mirroring would replace .*far\/extract, and with it/,
    ...["mirror.target = far", "extract.location[m] = far/extract/m"],
  );
  await p.failMake(
    /mirroring would replace .*fcm-make.cfg/,
    ...["mirror.target = .", "mirror.prop{config-file.name} ="],
  );
  assertEquals(p.read("far/extract/m/a"), "a\n");

  const base = ["extract.location[m] = far/extract/m", "mirror.target = there"];
  await p.make("-C", "base", "-f", p.path("fcm-make.cfg"), ...base);
  await p.failMake(
    /would replace .*base\/extract/,
    "-C",
    "job",
    "use = base",
    "mirror.target = base",
  );
  await p.make("-C", "job", "use = base", "mirror.target = there");
  assertEquals(await p.files("there/extract"), "m/a");
});
