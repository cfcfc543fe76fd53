// Puts bld where its users have it: on `PATH`, in a clone, or on a machine that has never run it.

import { joinWords, quote } from "../../lib/base/shell.ts";
import { assertEquals, assertMatch } from "../deps.ts";
import { BLD, CHECKOUT, module, program, Project } from "../project.ts";
import { example } from "./manual.ts";

/** A project with one small model, and a Deno cache of its own that is still empty. */
export function newMachine(): Project {
  const machine = new Project();
  Object.assign(machine.env, {
    DENO_DIR: `${machine.top}/deno`,
    DENO_INSTALL_ROOT: `${machine.top}/installed`,
    DENO_NO_UPDATE_CHECK: "1",
    XDG_CACHE_HOME: `${machine.top}/cache`,
    TMPDIR: machine.top,
    PATH: `${machine.top}/installed/bin:${machine.env.PATH}`,
  });
  Deno.symlinkSync(Deno.execPath(), `${machine.top}/tools/deno`);
  return machine.write({
    "src/sea.f90": module("sea", "40"),
    "src/main.F90": program("main", "ksea + KEY", "sea"),
    "bld.cfg": "dir::root $HERE\ntool::fc gfortran\ntool::fppkeys KEY=1",
    "typed/key.ts": "export const key: number = 2;",
    "typed/bld.config.ts": `
      import type { Config } from "./bld.d.ts";
      import { key } from "./key.ts";
      export default { dir: { src: "../src" }, fc: "gfortran", fppkeys: ["KEY=" + key] } satisfies Config;`,
  });
}

/** Gives a project the working tree's `bld` as a command. */
export function withBld(project: Project): Project {
  return project.write({ "../tools/bld": `#!/bin/sh\nexec ${joinWords(BLD)} "$@"` });
}

/** Copies the examples into a project, with links followed and without what was built in them. */
export async function copyExamples(project: Project): Promise<void> {
  await project.sh(`tar -chf - --exclude build -C ${quote(CHECKOUT)}/examples . | tar -xf -`);
}

const CHECKED = "The period agrees, and the volume is conserved.";

/** Runs the ocean model that is built in `root`, checks its period, and returns what it said. */
export async function assertSeiche(
  project: Project,
  root: string,
  minutes: string,
): Promise<string> {
  const said = await project.sh(`${root}/bin/ocean.exe`);
  assertMatch(said, new RegExp(`period ${minutes} min .* ${CHECKED}$`));
  return said;
}

/** Commits the working tree's files to a new repository, and returns its URL. */
export async function publish(machine: Project): Promise<string> {
  const files = ["cli.ts", "mod.ts", "deno.json", "deno.lock", "lib", "scripts"];
  await machine.sh(`
    unset GIT_DIR GIT_INDEX_FILE GIT_WORK_TREE
    git init -q ../origin && cd ../origin
    cp -R ${joinWords(files.map((file) => `${CHECKOUT}/${file}`))} .
    git add .
    git -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit -qm all`);
  return `file://${machine.top}/origin`;
}

/** Sends a machine's downloads to a local proxy, which notes and refuses each one. */
export function cutOff(machine: Project): AsyncDisposable & { readonly requests: string[] } {
  const requests: string[] = [];
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const serving = (async () => {
    for await (using connection of listener) {
      const head = new Uint8Array(4096);
      await connection.read(head);
      requests.push(new TextDecoder().decode(head).split("\r")[0]);
      await connection.write(new TextEncoder().encode("HTTP/1.1 403 Forbidden\r\n\r\n"));
    }
  })();
  for (const name of ["http_proxy", "https_proxy", "all_proxy", "no_proxy"]) {
    const value = name === "no_proxy" ? "" : `http://127.0.0.1:${listener.addr.port}`;
    machine.env[name] = machine.env[name.toUpperCase()] = value;
  }
  return { requests, [Symbol.asyncDispose]: () => (listener.close(), serving) };
}

/** Builds both configurations afresh with the shell text `build`, and runs what that made. */
export async function buildsBoth(machine: Project, build: string): Promise<void> {
  for (const [folder, answer] of [[".", "41"], ["typed", "42"]]) {
    assertMatch(await machine.sh(`cd ${folder}; rm -rf obj bin; ${build}`), /\b2 compiled/);
    assertEquals(await machine.sh(`${folder}/bin/main.exe`), answer);
  }
}

/** Has the shell text `bld` write a shim, and builds through that. */
export async function shims(machine: Project, bld: string): Promise<void> {
  const script = example("reference/commands", "shim").replace("bld", () => bld);
  assertMatch(await machine.sh(`rm -rf obj bin; ${script}`), /\b2 compiled/);
  assertEquals(await machine.sh("bin/main.exe"), "41");
  assertMatch(await machine.sh("ext/FCM/bin/fcm config typed"), /KEY=2/);
}
