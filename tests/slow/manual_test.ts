// Runs the manual's shell examples, as they are printed.

import { assert, assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { CHECKOUT, scenario } from "../project.ts";
import { example, walk } from "../shipping/manual.ts";
import { assertSeiche, copyExamples, withBld } from "../shipping/stage.ts";

const OCEAN = `${CHECKOUT}/examples/ocean`;

/** A user with `bld`, a home and an empty folder, who has chosen no compiler. */
function asNewUser(project) {
  Object.assign(withBld(project).env, { HOME: project.top, FC: "", CC: "" });
  return project.remove("bld.cfg").remove("preamble.cfg");
}

scenario("the README's first build prints what it shows", async (p) => {
  await copyExamples(asNewUser(p));
  await p.sh("mkdir examples; mv ocean examples");
  await walk(p, "README.md");
});

scenario("the examples of the commands run", async (p) => {
  await withBld(p).sh(`cp -RL '${OCEAN}/src' '${OCEAN}/bld.cfg' .`);
  await walk(p, "docs/reference/commands.md", "ocean");
  assert(p.has("modules.dot"));
  assert(p.has("report.html"));
  assert(p.has("compile_commands.json"));

  await p.sh(example("configuration", "convert"));
  assertMatch((await p.build("--cache-dir", "cache")).output, /bld\.config\.ts\nUp to date/);
});

scenario("the tutorial ends in a library that another program uses", async (p) => {
  await walk(asNewUser(p), "docs/tutorial.md");
  assertEquals(await p.sh("user/build/bin/user.exe"), "50.0");
});

scenario("the project that is configured by hand prints what is shown", async (p) => {
  await walk(asNewUser(p), "docs/configuring.md");
  assertEquals(await p.sh("build/fine/bin/lake"), "8 cells, volume 80.0");
});

scenario("init tells of old sources what is shown", async (p) => {
  asNewUser(p).write({
    "src/main.f": "      call pen\n      end\nc",
    "src/pen.f": "      subroutine pen\n      print *, 2\n      end\nc",
    "src/pen_old.f": "      subroutine pen\n      print *, 1\n      end\nc",
    "Makefile": "FFLAGS = -O2 -fdefault-real-8 -DMPI",
  });
  await walk(p, "docs/configuring.md", "init");
});

scenario("the troubles are reported as they are shown", async (p) => {
  await asNewUser(p).bld("new", "heat");
  await p.sh("mv heat/* .; rmdir heat");
  await p.build();
  await walk(p, "docs/troubleshooting.md");
  Deno.writeTextFileSync(p.path("build/bld.lock"), "host node17\nprocess 4242\nstarted 1\n");
  await walk(p, "docs/troubleshooting.md", "lock");
});

scenario("the commands for users of fcm make work on the reference's make", async (p) => {
  await asNewUser(p).sh(`cp -RL '${OCEAN}/src' .`);
  p.write({ "fcm-make.cfg": example("reference/make", "make") });
  await p.sh(example("from-fcm-make", "make"));
  await assertSeiche(p, "build", "150.5");
  await p.sh(example("from-fcm-make", "ask"));
  assert(p.has("bld-report.html"));
});

scenario("a suite's makes go from Subversion through a prebuild and a mirror", async (p) => {
  asNewUser(p).env.FCM_CONF_PATH = p.path("site");
  // The page's server, revisions, compiler and folders become those of this machine.
  const local = (name: string) =>
    example("suites", name).replace("svn://server", `file://${p.path("repository")}`)
      .replace(/1250|1302/, "1").replace("ifx", "gfortran").replace("me@hpc:", `${p.root}/`)
      .replace("/data/prebuilds/ocean-gnu", p.path("prebuild"));
  const [main, settings] = ["src/ice/main.f90", "etc/gnu.cfg"];
  for (const tree of ["import/trunk", "import/branches/dev/ice", "../my-working-copy"]) {
    p.write({
      [`${tree}/${main}`]: `print *, ${tree.includes("branches") ? 2 : 1}\nend`,
      [`${tree}/${settings}`]: "steps = extract build\nbuild.target{task} = link",
    });
  }
  p.write({
    "site/keyword.cfg": local("keywords"),
    "site/make.cfg": local("defaults"),
    "prebuild/fcm-make.cfg": local("subversion"),
    "own/fcm-make.cfg": local("use"),
    "sent/fcm-make.cfg": local("subversion") + local("mirror"),
  });
  await p.sh(`svnadmin create repository; svn import -qm all import file://$PWD/repository/ocean`);
  await p.sh("for make in prebuild own sent; do bld make -C $make; done");
  await p.sh("NETCDF_DIR=/usr bld make -n 2 -C runs/ocean");
  for (const make of ["prebuild", "own", "runs/ocean"]) {
    assertEquals(await p.sh(`${make}/build/bin/main.exe`), "2", make);
  }
});

scenario("the commands for users of fpm work", async (p) => {
  asNewUser(p).write({
    "fpm.toml": 'name = "echo"',
    "app/main.f90": "character(9) :: a\ncall get_command_argument(1, a)\nprint *, a\nend",
    "test/check.f90": "end",
  });
  await walk(p, "docs/from-fpm.md");
  assertEquals(await p.sh("~/.local/bin/echo hello"), "hello");
});

scenario("the commands for a cluster work", async (project) => {
  await copyExamples(withBld(project));
  const page = (name: string) => example("clusters", name);
  const inOcean = (script: string) => project.sh(`cd ocean; exec 2>&1; ${script}`);

  await inOcean(page("makefile"));
  await inOcean(`ulimit -v 4000000; ${page("make")}`);
  await assertSeiche(project, "ocean/build", "150.5");

  project.remove("ocean/build");
  assertMatch(await inOcean(page("cache")), /\b8 compiled.*\b0 compiled, 8 restored/);

  project.write({ "ocean/Makefile": page("Makefile") }).remove("ocean/build/bin");
  assertNotMatch(await inOcean("make -j 2"), /jobserver/);
  await assertSeiche(project, "ocean/build", "150.5");
});
