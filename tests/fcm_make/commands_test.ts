// The other commands, the library and the shim, given a make.

import { build, loadConfig, loadMake, plan } from "../../mod.ts";
import { assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { module, program } from "../project.ts";
import { making } from "./stage.ts";

const FILES = {
  "etc/make.cfg": `# Two builds of one extract.
    step.class[fast] = build\nsteps = extract preprocess build fast
    extract.ns = m\nextract.location[m] = $HERE/../src\npreprocess.prop{fpp.defs} = N=1
    build.target = main.exe\nfast.target = main.exe\nfast.prop{fc.flags}[m/sea] = -O2`,
  "src/main.f90": program("main", "ka", "a"),
  "src/sea/a.F90": `#include "n.h"\n${module("a", "N + M")}`,
  "src/launch": "#!/bin/sh",
  "src/n.h": "#define M 10",
};

making("the commands that explain a build take a make, before and after it has run", async (p) => {
  p.write(FILES);
  const output = async (...args) => {
    const ran = await p.bld(...args);
    assertEquals(ran.code, 0, ran.output);
    return ran.stdout;
  };
  const json = async (...args) => JSON.parse(await output(...args));
  const file = "etc/make.cfg";
  assertMatch(await output("check", file), /make.cfg is valid \(4 steps/);
  const targets = await output("targets", file);
  assertMatch(
    targets,
    /^fast\/main.exe +program \(default\) +src\/main.f90/m,
  );
  assertMatch(targets, /^launch +script/m);
  assertEquals((await json("graph", "--json", file)).edges, [
    { from: "main", to: "a" },
    { from: "fast/o/main", to: "fast/o/a" },
  ]);
  const [first] = await json("compile-commands", "-o", "-", file);
  assertEquals(first.file, p.path("src/sea/a.F90"));
  assertEquals(first.arguments.includes("-DN=1"), true);
  assertMatch(
    await output("config", file),
    /^fast.prop\{fc.flags\}\[m\/sea\] +-O2 +# etc\/make.cfg:9/m,
  );
  const ofMain = await output("config", "--for", "main.f90", file);
  assertEquals(/-O2/.test(ofMain), false);
  assertEquals(/N=1/.test(ofMain), true);
  assertMatch((await p.bld("makefile", file)).output, /Build it with 'bld make'/);
  assertEquals(await p.sh("ls -A"), "etc site src");

  await p.make("-f", file);
  assertMatch(await output("why", "main.exe"), /up to date/);
  assertMatch(await output("why", "src/sea/a.F90"), /up to date.* at most 4 sources/);
  p.edit("src/n.h", "10", "20");
  const why = await output("why", "fast/main.exe");
  assertMatch(why, /copy extract\/m\/n.h\n +src\/n.h changed/);
  assertMatch(why, /compile fast\/o\/a.o\n +preprocess\/src\/m\/sea\/a.F90 changed/);
  assertMatch(await output("report", "-o", "-"), /a\.F90/);
});

making("a dry run changes nothing, and cleaning removes only what was made", async (p) => {
  p.write(FILES);
  const steps = ["-f", "etc/make.cfg", "steps = extract mirror preprocess build"];
  const args = [...steps, "mirror.target = far"];
  const { stdout } = await p.make("--dry-run", ...args);
  assertMatch(stdout, /gfortran -oo\/a.o[^]*-obin\/main.exe[^]*# To mirror:\nrsync /);
  assertEquals(await p.sh("ls -A"), "etc site src");

  await p.make("-a", ...args);
  p.edit("src/n.h", "10", "20");
  assertNotMatch(
    (await p.make(...args, "build.prop{archive-ok-target-category} =")).output,
    /warning/,
  );
  assertMatch(p.read("fcm-make.log"), /^\[info\] shell\(0 +\d+\.\d\) spy gfortran -oo\/a.o /m);
  assertEquals(JSON.parse((await p.make("--dry-run", "--json", ...args)).stdout).steps, []);
  p.write({ "build/bin/mine": "mine" });
  await p.make("--clean", ...args);
  assertEquals(
    await p.sh("ls -A; find build"),
    "build etc far site src build build/bin build/bin/mine",
  );
});

making("the library loads, plans and builds a make", async (p) => {
  p.write(FILES);
  const options = { cwd: p.root, env: { FCM_CONF_PATH: "" } };
  const { goals } = await plan(await loadConfig("etc/make.cfg", options));
  assertEquals([...goals.keys()], ["main.exe", "fast/main.exe"]);
  const request = { files: ["etc/make.cfg"], declarations: ["steps = extract preprocess build"] };
  const config = await loadMake(request, options);
  const { ok, compiled } = await build(config);
  assertEquals(ok, true);
  assertEquals(compiled, 2);
  assertEquals(await p.sh("build/bin/main.exe"), "11");
  assertMatch(
    (await build(config, { executor: "make" })).problems[0].message,
    /no option executor/,
  );
});

making("the shim serves make, and leaves to FCM what bld lacks", async (p) => {
  p.write({ ...FILES, "bin/fcm": '#!/bin/sh\necho original "$@"' });
  await p.bld("shim", "bin");
  assertEquals(await p.sh("bin/fcm make -q -f etc/make.cfg steps=extract; ls extract"), "m");
  assertEquals(await p.sh("bin/fcm kp 'a b'; bin/fcm help ci"), "original kp a b original help ci");
  assertMatch(await p.sh("rm bin/fcm.original; bin/fcm kp 2>&1 || :"), /unknown command 'kp'/);
});
