// The set-up script and the totals of .ci/run, with stand-ins for the installers and for Deno.

import { joinWords } from "../../lib/base/shell.ts";
import { assertEquals, assertMatch } from "../deps.ts";
import { CHECKOUT, type Project, scenario } from "../project.ts";

const NPM = `
  #!/bin/sh
  mkdir -p "$3/node_modules/@deno/here"
  printf '#!/bin/sh\\necho deno 99.0.0\\n' > "$3/node_modules/@deno/here/deno"`;

/** Copies the scripts, and leaves nothing on `PATH` but `tools` and the basic commands. */
async function bare(project: Project, tools: Record<string, string> = {}): Promise<void> {
  await project.sh(`
    cp -R ${joinWords([`${CHECKOUT}/scripts`, `${CHECKOUT}/.ci`])} .
    for name in bash chmod dirname env ln mkdir mktemp rm sh sort tee uname; do
      ln -s "$(command -v $name)" ../tools
    done`);
  for (const [name, text] of Object.entries(tools)) project.write({ [`../tools/${name}`]: text });
  project.env.PATH = `${project.top}/tools`;
}

scenario("set-up installs Deno once, in place of one that is too old", async (project) => {
  await bare(project, { npm: NPM, deno: "#!/bin/sh\necho deno 1.46.3" });
  assertMatch(await project.sh("scripts/deno -V 2>&1"), /installing Deno .* deno 99.0.0$/);
  assertEquals(await project.sh("scripts/deno -V 2>&1"), "deno 99.0.0");
});

scenario("set-up says what is missing where it cannot install", async (project) => {
  await bare(project, { gcc: "#!/bin/sh" });
  const noDeno = await project.run(["sh", "-c", "PATH=$PWD/scripts:$PATH scripts/example"]);
  assertMatch(noDeno.output, /Deno is missing, and there is no npm/);
  project.write({ "../tools/npm": NPM });
  const noTools = await project.run(["bash", "scripts/example"]);
  assertMatch(noTools.output, /missing: gfortran g\+\+ make\n.*no apt-get/);
  assertEquals(noDeno.code, 1);
  assertEquals(noTools.code, 1);
});

scenario("CI totals its runs, and fails if any stage does", async (project) => {
  await bare(project, {
    "sudo": '#!/bin/sh\nexec "$@"',
    "apt-get": '#!/bin/sh\necho "$*" >> installed',
    "deno": `
      #!/bin/sh
      case $1 in
        -V) echo deno 2.10.0 ;;
        test | run) echo "ok | 4 passed (9 steps) | 0 failed | 1 ignored (2s)" ;;
        "$BROKEN") exit 1 ;;
      esac`,
  });
  const good = await project.run(["bash", ".ci/run"]);
  assertMatch(project.read("installed"), /update\n.*install .* gfortran .* flang-19 /);
  assertMatch(good.stdout, /\n16 passed, 0 failed\n$/);
  project.env.BROKEN = "lint";
  const bad = await project.run(["bash", ".ci/run"]);
  assertMatch(bad.stdout, /\n16 passed, 1 failed\n$/);
  assertEquals(good.code, 0);
  assertEquals(bad.code, 1);
});
