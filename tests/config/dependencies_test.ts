// Dependencies by path and from local git repositories, as a configuration is loaded.

import { assert, assertEquals, assertMatch, assertRejects } from "../deps.ts";
import { Folder } from "./folder.ts";

const ENV = { PATH: Deno.env.get("PATH"), GIT_ALLOW_PROTOCOL: "file" };

/** A folder with a package `top`, and the repositories that it depends on. */
class Packages extends Folder {
  announced: string[] = [];

  git(repository: string, ...args: string[]): string {
    const user = ["-c", "user.name=t", "-c", "user.email=t@example.org"];
    const options = { args: [...user, ...args], cwd: `${this.path}/${repository}`, env: ENV };
    const { success, stdout } = new Deno.Command("git", { ...options, clearEnv: true })
      .outputSync();
    assert(success, args.join(" "));
    return new TextDecoder().decode(stdout).trim();
  }

  /** Commits a package whose one source holds `text`, and returns the commit. */
  commit(name: string, text: string, manifest = ""): string {
    this.write({
      [`${name}/fpm.toml`]: `name = "${name}"\n${manifest}`,
      [`${name}/src/a.f90`]: text,
    });
    this.git(name, "init", "--quiet", "--initial-branch=main");
    this.git(name, "add", "--all");
    this.git(name, "commit", "--quiet", "--message", text);
    return this.git(name, "rev-parse", "HEAD");
  }

  /** Gives `top` these dependencies, in which "@" stands for this folder. */
  ask(lines: string, table = "dependencies"): this {
    const text = `name = "top"\n[${table}]\n${
      lines.replaceAll("@/", `file://${this.path}/`)
    }\n[library]`;
    this.write({ "top/fpm.toml": text });
    return this;
  }

  override load(where = "top", options = {}) {
    this.announced = [];
    const announce = (sentence: string) => this.announced.push(sentence);
    return super.load(where, { env: ENV, announce, ...options });
  }

  /** What the source of a dependency holds, as the build would read it. */
  async textOf(name: string, options = {}): Promise<string> {
    const [folder] = (await this.values("top", options))[`sources dependencies/${name}`];
    return this.read(`${folder.slice(2)}/a.f90`);
  }

  list(name: string): string[] {
    return [...Deno.readDirSync(`${this.path}/${name}`)].map((entry) => entry.name).sort();
  }
}

Deno.test("a repository is taken at its tag, branch, revision or head", async () => {
  using p = new Packages();
  const first = p.commit("low", "one");
  p.commit("low", "two");
  p.git("low", "tag", "--annotate", "--message=v", "v2");
  p.commit("low", "three");
  p.git("low", "branch", "side");
  p.commit("low", "four");
  const cases = [
    [', tag = "v2"', "two"],
    [', branch = "side"', "three"],
    [`, rev = "${first}"`, "one"],
    [`, rev = "${first.slice(0, 7)}"`, "one"],
    ["", "four"],
  ];
  for (const [reference, expected] of cases) {
    assertEquals(await p.ask(`low = { git = "@/low"${reference} }`).textOf("low"), expected);
  }
});

Deno.test("a fetch is announced and recorded, and is repeated only by an update", async () => {
  using p = new Packages();
  const commit = p.commit("low", "one");
  p.ask('low.git = "@/low"');
  await assertRejects(() => p.load("top", { offline: true }), Error, "has not been fetched");
  assertEquals(p.list("top"), ["fpm.toml"]);

  await p.load();
  const source = `file://${p.path}/low`;
  assertEquals(p.announced, [`Fetching low from ${source}`, `Fetched low at commit ${commit}`]);
  const [ignore, copy] = p.list("top/build/bld-dependencies");
  assertEquals(ignore, ".gitignore");
  const record = `top/build/bld-dependencies/${copy}/.bld-fetched`;
  assertEquals(JSON.parse(p.read(record)), { format: 1, source, commit });

  p.commit("low", "two");
  assertEquals(await p.textOf("low"), "one");
  assertEquals(await p.textOf("low", { offline: true, profile: "release" }), "one");
  assertEquals(p.announced, []);
  assertEquals(await p.textOf("low", { renews: () => true }), "two");

  Deno.renameSync(`${p.path}/low`, `${p.path}/gone`);
  await assertRejects(() => p.load("top", { renews: () => true }), Error, "cannot fetch");
  assertEquals(await p.textOf("low"), "two");
  assertEquals(p.list("top/build/bld-dependencies"), [ignore, copy]);

  p.write({ [record]: '{"format":2}' });
  await p.refuses(/was fetched by a newer bld/);
});

Deno.test("a failed fetch says why, and leaves nothing", async () => {
  using p = new Packages();
  p.commit("low", "one");
  await p.ask('low = { git = "@/low", tag = "v9" }')
    .refuses(/fpm.toml:3: cannot fetch the dependency 'low' from .* at v9 \| git: .*v9/);
  await p.ask('low = { git = "@/low", rev = "abcdef1" }').refuses(/No branch or tag has a commit/);
  assertEquals(p.list("top"), ["fpm.toml"]);
});

Deno.test("what only the tests need may be missing, except for the tests", async () => {
  using p = new Packages().ask('checker.git = "@/nowhere"', "dev-dependencies");
  await p.load();
  assertMatch(p.warnings.join(), /cannot fetch .*Only the tests need it/);
  await p.load("top", { offline: true });
  assertEquals(p.warnings, []);
  await assertRejects(() => p.load("top", { forTests: true }), Error, "cannot fetch");
});

Deno.test("the copy that fpm fetched is used, unless it is of another version", async () => {
  using p = new Packages({
    "top/build/dependencies/low/fpm.toml": 'name = "low"',
    "top/build/dependencies/low/src/a.f90": "fpm's",
  });
  p.commit("low", "fetched");
  p.write({ "top/build/cache.toml": `[low]\ngit = "file://${p.path}/low"\nobj = "v1"` });
  assertEquals(await p.ask('low = { git = "@/low", tag = "v1" }').textOf("low"), "fpm's");
  assertEquals(await p.ask('low = { git = "@/low", branch = "main" }').textOf("low"), "fetched");
});

Deno.test("dependencies are followed, each name once, and the nearest request counts", async () => {
  const manifest = (name, more = "") => `name = "${name}"\n[dependencies]\n${more}`;
  using p = new Packages({
    "a/fpm.toml": manifest("a", 'c.path = "../c1"\ntop.path = "../top"'),
    "b/fpm.toml": manifest("b", 'c.path = "../c2"\n[dev-dependencies]\nd.path = "nowhere"'),
    "c1/fpm.toml": manifest("c", 'a.path = "../a"'),
    "c1/src/a.f90": "first",
    "c2/fpm.toml": manifest("c"),
    "c2/src/a.f90": "second",
  });
  assertEquals(await p.ask('a.path = "../a"\nb.path = "../b"').textOf("c"), "first");
  assertEquals(p.warnings.length, 1);
  assertMatch(p.warnings[0], /^b.fpm.toml:3: .*'c' is built once, and not with c2.*line 3 of a/);
  assertEquals(await p.ask('a.path = "../a"\nc.path = "../c2"').textOf("c"), "second");
  assertEquals(p.warnings, []);
});

Deno.test("no name, address or reference is taken for an option, a command or a path", async () => {
  using p = new Packages();
  const cases = [
    ['"../up".git = "@/low"', /cannot be the name of a dependency/],
    ['low.git = "--upload-pack=true"', /is not the address of a repository/],
    ['low.git = "ext::true"', /is not the address of a repository/],
    ['low.git = "helper://low"', /is not the address of a repository/],
    ['low.git = "ssh://-v/low"', /is not the address of a repository/],
    ['low = { git = "@/low", tag = "--all" }', /cannot be the name of a tag/],
    ['low = { git = "@/low", branch = "a:b" }', /cannot be the name of a tag/],
    ['low = { git = "@/low", tag = "a", rev = "b" }', /has 'tag' and 'rev'/],
    ['low = { path = "..", tag = "a" }', /has 'tag', but no 'git'/],
    ['low.path = "nowhere"', /fpm.toml:3: the dependency 'low' is not at hand/],
    ['low.namespace = "some"', /fpm.toml:3: .*does not fetch from fpm's registry/],
  ] as const;
  for (const [line, expected] of cases) await p.ask(line).refuses(expected);
  assertEquals(p.announced, []);
});

Deno.test("nothing of a fetched package is run, and it reaches nothing outside itself", async () => {
  using p = new Packages({ "low/.gitattributes": "* filter=mark", "secret/a.f90": "secret" });
  const mark = `touch ${p.path}/ran`;
  p.write({
    "hooks/reference-transaction": `#!/bin/sh\n${mark}`,
    "gitconfig": `[core]\nhooksPath = ${p.path}/hooks\n[filter "mark"]\nsmudge = ${mark}; cat`,
  });
  Deno.chmodSync(`${p.path}/hooks/reference-transaction`, 0o755);
  Deno.symlinkSync(`${p.path}/secret`, `${p.path}/low/include`);
  const manifest = `preprocess.cpp.macros = ["A=$(${mark})"]
    features.f.flags = "-wrapper x"
    profiles.default = ["f"]`;
  const rev = p.commit("low", "one", manifest).slice(0, 8);
  p.ask(`low = { git = "@/low", rev = "${rev}" }`);
  const env = { ...ENV, GIT_CONFIG_GLOBAL: `${p.path}/gitconfig`, GIT_DIR: `${p.path}/low/.git` };
  const values = await p.values("top", { env });
  assertEquals(p.list(".").includes("ran"), false);
  assertMatch(values["fflags dependencies/low"], /-ffree-form '-DA=\$\$\(touch @\/ran\)'$/);
  assertEquals(values["include dependencies/low"], undefined);
  assertMatch(p.warnings.join(), /link 'include' leads out of it/);
  assertMatch(p.warnings.join(), /a dependency's flags are not used/);

  const outside = `${p.path}/secret`;
  for (const line of [`library.source-dir = "${outside}"`, `dependencies.s.path = "${outside}"`]) {
    const commit = p.commit("low", "one", line);
    await p.ask(`low = { git = "@/low", rev = "${commit}" }`)
      .refuses(/fpm.toml:2: a fetched package may not name secret/);
  }
});

Deno.test("a typed configuration's dependency gets its flags, but not its macros or form", async () => {
  using p = new Packages({
    "top/bld.toml": `conventions = "native"
      fflags = "-O2 -DTOP -D OTHER -ffixed-form"
      fppkeys = "KEY"
      [dependencies]
      low = { path = "../low", macros = ["ASKED"], features = ["wide"] }
      bare.path = "../bare"`,
    "low/fpm.toml": `name = "low"
      build.link = "m"
      fortran.implicit-external = true
      features.wide.preprocess.cpp.macros = "WIDE"`,
    "low/src/a.f90": "",
    "bare/src/b.f": "",
  });
  const values = await p.values();
  assertEquals(
    values["fflags dependencies/low"],
    "-O2 -cpp -fimplicit-none -ffree-form -DWIDE -DASKED",
  );
  assertEquals(values["cflags dependencies/low"], "-DWIDE -DASKED");
  assertEquals(values["fppkeys dependencies/low"], "");
  assertEquals(values["fflags dependencies/bare"], "-O2 -cpp");
  assertEquals(values.fflags, "-O2 -DTOP -D OTHER -ffixed-form");
  assertEquals(values.ldflags, "-lm");
});
