import { dirname, relative, resolve } from "../lib/base/path.ts";
import { assert, assertEquals } from "./deps.ts";
import { CHECKOUT } from "./project.ts";

/** A folder of `lib` may import from itself and from those before it. */
const ORDER = [
  "base",
  "deps.ts",
  "config",
  "sources",
  "scan",
  "tools",
  "plan",
  "state",
  "run",
  "makefile",
  "driver",
  "report",
  "commands",
];

function* filesIn(folder) {
  for (const { name, isDirectory } of Deno.readDirSync(folder)) {
    if (isDirectory) yield* filesIn(`${folder}/${name}`);
    else if (name.endsWith(".ts")) yield `${folder}/${name}`;
  }
}

const codeOf = (file) => Deno.readTextFileSync(file).replace(/^\s*(\/\/|\/?\*).*/gm, "");
const LIB = [...filesIn(`${CHECKOUT}/lib`)];
const IMPORTS = LIB.flatMap((file) =>
  [...codeOf(file).matchAll(/(?:^(?:import|export|\}).* from |\bimport\()"([^"]+)"/gm)].map((
    [, name],
  ) => ({ file, name }))
);
const rank = (path) => ORDER.indexOf(path.slice(CHECKOUT.length).split("/")[2]);

Deno.test("imports point one way", () => {
  assertEquals(LIB.filter((file) => rank(file) < 0), []);
  const inward = IMPORTS.filter(({ name }) => name.startsWith("."));
  assertEquals(inward.length > LIB.length, true);
  assertEquals(
    inward.filter(({ file, name }) => rank(resolve(dirname(file), name)) > rank(file)),
    [],
  );
});

Deno.test("no file imports itself through others", () => {
  // A file that imports none of the others is in no cycle. Take those away until none is left.
  let edges = IMPORTS.filter(({ name }) => name.startsWith("."))
    .map(({ file, name }) => [file, resolve(dirname(file), name)]);
  for (let before = -1; before !== edges.length;) {
    before = edges.length;
    const [importers, imported] = [0, 1].map((end) => new Set(edges.map((edge) => edge[end])));
    edges = edges.filter(([from, to]) => importers.has(to) && imported.has(from));
  }
  assertEquals(edges, []);
});

Deno.test("no folder but commands holds more than 16 files", () => {
  const folders = Map.groupBy([...LIB, ...filesIn(`${CHECKOUT}/tests`)], dirname);
  folders.delete(`${CHECKOUT}/lib/commands`);
  assertEquals([...folders].filter(([, files]) => files.length > 16).map(([name]) => name), []);
});

Deno.test("an exported type's name means one thing", () => {
  // Those of a bld.config.ts are the user's, in a file of their own.
  const names = LIB.filter((file) => !/\/(bld\.d|typed\/types)\.ts$/.test(file))
    .flatMap((file) => codeOf(file).match(/(?<=^export (?:interface|type|class) )\w+/gm) ?? []);
  assertEquals(names.filter((name, i) => names.indexOf(name) !== i), []);
});

Deno.test("only deps.ts imports from outside", () => {
  const importers = IMPORTS.filter(({ name }) => !name.startsWith(".")).map(({ file }) => file);
  assertEquals([...new Set(importers)], [`${CHECKOUT}/lib/deps.ts`]);
});

/** The specifiers of all that Deno can see from `file`, loaded on demand or not. */
function visibleFrom(file) {
  const args = ["info", "--json", "--no-config", "--no-npm", file];
  const { stdout } = new Deno.Command(Deno.execPath(), { args, cwd: CHECKOUT }).outputSync();
  const { modules } = JSON.parse(new TextDecoder().decode(stdout));
  const byName = new Map(modules.map((module) => [module.specifier, module]));
  const seen = new Set([[...byName.keys()].find((name) => name.endsWith(`/${file}`))]);
  for (const name of seen) {
    for (const { code } of byName.get(name)?.dependencies ?? []) {
      if (code) seen.add(code.specifier);
    }
  }
  return [...seen];
}

Deno.test("a build with nothing to do sees neither the planner nor anything from outside", () => {
  const seen = ["cli.ts", "lib/commands/build.ts"].flatMap(visibleFrom);
  assertEquals(seen.filter((name) => !name.startsWith("file:")), []);
  assertEquals(seen.filter((name) => name.endsWith("/plan/planner.ts")), []);
  assert(seen.some((name) => name.endsWith("/driver/snapshot.ts")));
});

Deno.test("imports are hidden from Deno at a few doors only, and each is what it claims", () => {
  const hidden = LIB.flatMap((file) =>
    [...codeOf(file).matchAll(/\bimport\(\s*"([^"]+)" as string/g)]
      .map(([, name]) => ({ file, name }))
  );
  const doors = new Set(hidden.map(({ file }) => relative(`${CHECKOUT}/lib`, file)));
  assertEquals([...doors].sort(), [
    "commands/build.ts",
    "commands/main.ts",
    "config/load.ts",
    "driver/build.ts",
    "driver/context.ts",
    "driver/rebuild.ts",
    "run/attempt/attempts.ts",
    "run/jobserver.ts",
  ]);
  for (const { file, name } of hidden) {
    const isTyped = codeOf(file).includes(`typeof import("${name}")`);
    const isCommand = /^export const run: Run = /m.test(codeOf(resolve(dirname(file), name)));
    assert(isTyped || isCommand, `${file} says nothing of the type of ${name}`);
  }
});

Deno.test("planning sees the user's files only through Files", () => {
  const planning = LIB.filter((file) => /\/lib\/(plan|sources)\//.test(file));
  const reads = /\bDeno\.(l?stat|read|open|realPath)\w*\(/;
  assertEquals(planning.filter((file) => reads.test(codeOf(file))), []);
});

Deno.test("each file opens with a sentence on its job", () => {
  assertEquals(LIB.filter((file) => !/^\/[/*]/.test(Deno.readTextFileSync(file))), []);
});

Deno.test("no exported value is dead", () => {
  const all = [...LIB, `${CHECKOUT}/mod.ts`, `${CHECKOUT}/cli.ts`].map(codeOf).join("\n");
  const counts = Map.groupBy(all.match(/\w+/g), (word) => word);
  const names = LIB.flatMap((
    file,
  ) => [...codeOf(file).matchAll(/^export (?:async )?(?:function\*?|const|class) (\w+)/gm)]);
  assertEquals(names.map(([, name]) => name).filter((name) => counts.get(name).length < 2), []);
});
