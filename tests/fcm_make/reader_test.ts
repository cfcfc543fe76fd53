// Reading an `fcm-make.cfg`: its syntax, its mistakes, its limits, and any text at all.

import { BldError, locationPrefix } from "../../lib/base/problem.ts";
import { wordsOf } from "../../lib/config/fcm_make/model.ts";
import { escapeWord, toWords } from "../../lib/config/fcm_make/syntax.ts";
import { loadMake } from "../../lib/config/load.ts";
import { Folder } from "../config/folder.ts";
import { assert, assertEquals, assertMatch, assertRejects, fc } from "../deps.ts";

const load = (folder, request = {}, env = {}) =>
  loadMake(request, { cwd: folder.path, env: { FCM_CONF_PATH: folder.path, ...env } });

/** The words of `fc.flags` after these lines, with "@" for the folder. */
async function flags(text, { files, request, env } = {}) {
  using folder = new Folder({ "fcm-make.cfg": `steps = build\n${text}`, ...files });
  const { step } = (await load(folder, request, env)).make.steps[0];
  return wordsOf(step, "fc.flags").map((word) => word.replace(folder.path, "@"));
}

async function errors(text, files = {}) {
  using folder = new Folder({ "fcm-make.cfg": text, ...files });
  const { problems } = await assertRejects(() => load(folder), BldError);
  return problems.map(({ origin, message, notes = [] }) =>
    [locationPrefix(origin) + message, ...notes].join(" | ")
  ).join("\n").replaceAll(`${folder.path}/`, "");
}

const SET = "build.prop{fc.flags} =";

Deno.test("values are split by quotes, and lose comments and continuations", async () => {
  for (
    const [value, words] of [
      [`a#b "c # d" 'e  f' g\\ h # it's gone`, ["a#b", "c # d", "e  f", "g h"]],
      ["a \\\n  # aside\n\n  b\\\n  \\c \\\n \\ d", ["a", "bc", "d"]],
      ["a\\\\\n# next", ["a\\"]],
      ["`x` $(y) *; ''", ["`x`", "$(y)", "*;", ""]],
      ['$HERE/a "$HERE" -I$HERE/b', ["@/a", "@", "-I$HERE/b"]],
      ["$x \\$unset", ["$x", "$unset"]],
    ]
  ) assertEquals(await flags(`${SET} ${value}`), words);
});

Deno.test("variables hide the environment, unless they are defaults", async () => {
  const text = `$aa = 1\n$bb{?} = 2\n$cc{?} = 3\n$dd{?} = 4\n$name = fc.flags
    build.prop{\${name}} = $aa $bb \${cc}x $dd`;
  assertEquals(await flags(text, { env: { aa: "0", bb: "9", dd: "" } }), ["1", "9", "3x"]);
});

Deno.test("includes are read last first, from beside the file and then along the path", async () => {
  const add = (word) => `$all = $all ${word}`;
  const files = {
    "a.cfg": "include = at@2.cfg",
    "at@2.cfg": add("a"),
    "one/a.cfg": add("hidden"),
    "one/b.cfg": add("b"),
    "two/c.cfg": add("c"),
    "given/d.cfg": add("d"),
  };
  const text = `$all =\ninclude = d.cfg\ninclude-path = one\ninclude-path{+} = $HERE/two
    include = a.cfg b.cfg c.cfg\n${SET} $all`;
  assertEquals(await flags(text, { files, request: { searchPath: ["given"] } }), [..."dcba"]);
});

Deno.test("arguments come last, and see no variable of the files", async () => {
  const request = (declaration) => ({ request: { declarations: [declaration] } });
  assertEquals(await flags(`${SET} a b`, request(`${SET} c`)), ["c"]);
  await assertRejects(() => flags("$own = 1", request(`${SET} $own`)), BldError, "command line:1");
});

Deno.test("a property comes from the step, the class, the site or the table", async () => {
  const files = { "make.cfg": `${SET} site` };
  const ofClass = "build.prop{class, fc.flags} = class";
  assertEquals(await flags(`${SET} own\n${ofClass}`, { files }), ["own"]);
  assertEquals(await flags(`${SET}\n${ofClass}`, { files }), []);
  assertEquals(await flags(ofClass, { files }), ["class"]);
  assertEquals(await flags("", { files }), ["site"]);
});

Deno.test("a site's folders are listed between blanks or colons, and the last wins", async () => {
  const files = { "a/make.cfg": `${SET} a`, "b c/make.cfg": `${SET} b` };
  for (const [path, word] of [["none a", "a"], ["a 'b c'", "b"], ["b c:a", "a"], ["b c", "b"]]) {
    assertEquals(await flags("", { files, env: { FCM_CONF_PATH: path } }), [word]);
  }
});

Deno.test("a make's own properties and steps win over those of a used one", async () => {
  const record = (word) => `name =\ndest = /\nsteps = preprocess build\n${SET} ${word}`;
  const files = {
    "one/.fcm-make/config-on-success.cfg": record("one"),
    "two/.fcm-make/config-on-success.cfg": record("two"),
  };
  assertEquals(await flags("use = one two", { files }), ["two"]);
  assertEquals(await flags(`use = one\n${SET} own\nuse = two`, { files }), ["own"]);
});

Deno.test("a filter that names no project is for those listed so far", async () => {
  using folder = new Folder({
    "fcm-make.cfg": `steps = extract\nextract.ns = a b\nextract.path-excl = doc\nextract.ns = a b c
      extract.location{base}[a b c] = localhost:/tree`,
  });
  const { step } = (await load(folder)).make.steps[0];
  assertEquals([..."abc"].filter((name) => wordsOf(step, "path-excl", [name])[0]), ["a", "b"]);
  assertEquals(step.projects[0].base.folder, "/tree");
});

Deno.test("a file is read alike however an editor saved it, and whatever it is called", async () => {
  const text = `# caf\u00e9\nsteps\t=\u00a0build\n${SET} a \\ \n b\n`.replaceAll("\n", "\r\n");
  const utf16 = new Uint8Array(Uint16Array.from(`\ufeff${text}`, (c) => c.charCodeAt(0)).buffer);
  for (const content of [text, `\ufeff${text}`, utf16]) {
    using folder = new Folder({ "site-gnu.cfg": content });
    assertEquals(wordsOf((await folder.load("site-gnu.cfg")).make.steps[0].step, "fc.flags"), [
      "a",
      "b",
    ]);
  }
});

Deno.test("each mistake is refused with its line, its cause and a remedy", async () => {
  const extract = "steps = extract\nextract.ns = um\n";
  for (
    const [text, expected] of [
      ["\nsteps build", /^fcm-make.cfg:2: 'steps build' is not a declaration \| Write label/],
      ["$flags = 1\ndest = $flag", /:2: the variable \$flag is not set \| Did you mean 'flags'/],
      ["$HERE = x", /:1: \$HERE .* cannot be set/],
      ["stpes = build", /unknown label 'stpes' \| Did you mean 'steps'/],
      ["build.sources = a", /unknown label 'build.sources' \| Did you mean 'source'/],
      ["steps = tidy\nstep.class[tidy] = build", /:1: unknown step 'tidy' .*step.class\[tidy\]/],
      ["step.class[../up] = build", /'..\/up' cannot name a step/],
      ["step.class[a] = link", /'link' is not a class of step/],
      ["build.prop{fpp} = x", /class build has no property 'fpp'/],
      ["build.prop{file-ext.o}[a] = .x", /file-ext.o takes no name-space/],
      ["build.prop{class, fc}[a] = x", /default takes no name-space/],
      ["build.source{deep} = a", /build.source has no modifier 'deep'/],
      ["build.target{task} = lnik", /unknown task 'lnik' \| Did you mean 'link'/],
      ["build.target[a] = a.exe", /only with \{task\} or \{category\}/],
      ["build.target-rename = a.exe", /'a.exe' is not a pair of names/],
      ["build.target-rename = a.exe:b/../../c", /is not a pair of names/],
      [`${SET} -DA="b`, /a quote is not closed/],
      ["require-version = 2030.01.0", /another release of FCM/],
      ["include = fcm-make.cfg", /includes itself/],
      ["include = fcm:um/a.cfg", /keyword 'fcm:um' is not defined .* include = PATH/],
      ["dest = hpc:runs", /needs ssh.* dest = PATH/],
      ["use = .", /uses itself/],
      ["use = /", /no make in \/ has succeeded/],
      [extract, /um has no location \| Declare: extract.location\[um\] = FOLDER/],
      [`${extract}extract.path-excl[un] = /`, /:3: the project 'un' is not in extract.ns/],
      [`${extract}extract.location[um] = ftp:///um`, /:3: .*not an address that Subversion reads/],
      [`${extract}extract.location[um] = svn+ssh://-x/um`, /not an address/],
      [`${extract}extract.location[um] = file:///um@--x`, /'--x' is not a revision of file/],
      [
        `${extract}extract.location[um] = .\nextract.location{diff}[um] = hpc:um`,
        /ssh.*\{diff\}\[um\]/,
      ],
      ["steps = mirror", /:1: the step mirror has no target/],
      ["steps = mirror\nmirror.target = -oX=y:there", /:2: .* is not a host and a path/],
      ["steps = mirror\nmirror.target = a;b:there", /is not a host and a path/],
      ["steps = build mirror\nmirror.target = x", /build cannot come before mirror/],
      [
        "steps = mirror\nmirror.target = x\nmirror.prop{config-file.steps} = bild",
        /:3: unknown step/,
      ],
    ]
  ) assertMatch(await errors(text), expected);
});

Deno.test("a keyword leads to a folder, and a location that is not needed is not read", async () => {
  using folder = new Folder({
    "keyword.cfg":
      "location{primary}[sea] = $HERE/sea\nlocation{primary}[ice] = file:///nowhere/ice",
    "fcm-make.cfg": `steps = extract\nextract.ns = sea ice air\nmirror.target = host:there
      extract.location[sea] = fcm:sea_tr/src@\nextract.location{diff}[sea] = branches/a
      extract.location[ice] = $HERE/ice\nextract.location{primary}[air] = fcm:SEA/air`,
  });
  const { projects } = (await load(folder)).make.steps[0].step;
  assertEquals(
    projects.flatMap(({ base, diffs }) => [base, ...diffs])
      .map((tree) => tree.folder.replace(folder.path, "")),
    ["/sea/trunk/src", "/sea/branches/a", "/ice", "/sea/air"],
  );
});

Deno.test("a runaway configuration is stopped at a limit", async () => {
  const nested = Object.fromEntries(
    Array.from({ length: 20 }, (_, i) => [`${i}.cfg`, `include = ${i + 1}.cfg ${i + 1}.cfg`]),
  );
  assertMatch(await errors(`$aa = x\n${"$aa = $aa$aa\n".repeat(40)}`), /more than 1 MiB/);
  assertMatch(await errors("include = 0.cfg", { ...nested, "20.cfg": "" }), /more than 1000 files/);
  assertMatch(await errors(`build.prop{fc}[${"a ".repeat(300_000)}] = x`), /200000 declarations/);
  assertMatch(await errors(`build.prop{fc}[${"a/".repeat(600)}] = x`), /longer than 1000/);
  assertMatch(await errors("x\n".repeat(99)), /stopped after 50 errors$/);
});

const OPTIONS = { seed: 2021, numRuns: 600 };
const STARTS = `steps|$aa|$aa{?}|include-path{+}|step.class[x]|extract.ns|extract.location[a]|use
build.source|build.prop{fc.flags}|build.prop{class, fc}|build.prop{fc, cc}[a "b c"]|x.target{task}
description|name|build.prop{file-pat.script}|constructor.prop{__proto__}|dest`.split(/[|\n]/);
const SCRAPS = [
  ..."\n\\\"'#${}[]=:,/@~( \t\0\u00a0",
  ..."build|extract|a|link|$aa|${aa}|\\$aa|$HERE|$HERE/|$odd|..|fcm:|\\\n| # ".split("|"),
];
const scraps = fc.array(fc.constantFrom(...SCRAPS), { maxLength: 6 }).map((all) => all.join(""));
const texts = fc.array(fc.tuple(fc.constantFrom(...STARTS), scraps), { maxLength: 4 })
  .map((lines) => `steps = build\n${lines.map((line) => line.join(" = ")).join("\n")}`);

Deno.test("any text gives a make that reads back the same, or errors that point at it", async () => {
  using folder = new Folder();
  const env = { aa: "a", odd: "p\nq #$aa" };
  const meaning = ({ make }) =>
    make.steps.map(({ step }) =>
      step.settings.map(({ name, scope, words }) => [name, scope, words]).sort()
    );
  let valid = 0;
  await fc.assert(
    fc.asyncProperty(texts, async (text) => {
      folder.write({ "fcm-make.cfg": text });
      const config = await load(folder, {}, env).catch((error) => {
        assert(error instanceof BldError, error);
        assert(error.problems.every(({ origin }) => origin?.file.startsWith(folder.path)));
      });
      if (!config) return;
      valid++;
      folder.write({ "fcm-make.cfg": config.make.asParsed });
      assertEquals(meaning(await load(folder)), meaning(config));
    }),
    OPTIONS,
  );
  assert(valid > OPTIONS.numRuns / 10, `only ${valid} texts were valid`);
});

Deno.test("any word can be escaped", () => {
  const words = fc.array(scraps.filter(Boolean));
  fc.assert(
    fc.property(words, (all) => assertEquals(toWords(all.map(escapeWord).join(" ")), all)),
    OPTIONS,
  );
});
