// Runaway and damaged configurations are refused with a message; large ones are read.

import { BldError } from "../../lib/base/problem.ts";
import { LIMITS } from "../../lib/config/limits.ts";
import { assert, assertEquals, fc } from "../deps.ts";
import { Folder, legacy } from "../config/folder.ts";

const lines = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => `${line(i)}\n`).join("");
const chain = (count: number, text: (next: string) => string) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`${i}`, text(`${i + 1}`)]));

Deno.test("limits: a doubling variable", async () => {
  using folder = legacy(`%A x\n${lines(99, () => "%A %A%A")}`);
  await folder.refuses(/^bld.cfg:23: this value expands to more than 1 MiB/);
});

Deno.test("limits: variables that double without growing", async () => {
  using folder = legacy(`${lines(50, (i) => `%V${i} %V${i + 1}%V${i + 1}`)}%V50\nname %V0`);
  await folder.refuses(/expands to more than 16 MiB/);
});

Deno.test("limits: a long chain of variables", async () => {
  using folder = legacy(`${lines(9999, (i) => `%V${i} %V${i + 1}`)}name %V0`);
  await folder.refuses(/variables are nested more than 64 deep/);
  assertEquals(folder.warnings.length, LIMITS.problems + 1);
});

Deno.test("limits: doubling and deep includes", async () => {
  using folder = legacy("inc 0", { ...chain(40, (next) => `inc ${next}\ninc ${next}`), 40: "" });
  await folder.refuses(/reads more than 1000 files/);
  folder.write(chain(99, (next) => `inc ${next}`));
  await folder.refuses(/more than 64 deep/);
});

Deno.test("limits: devices, pipes, folders and huge files", async () => {
  using folder = legacy("inc /dev/zero\ninc pipe\ninc .\ninc huge", { huge: "" });
  await folder.run("mkfifo", "pipe");
  Deno.truncateSync(`${folder.path}/huge`, 2 ** 32);
  await folder.refuses(/zero is a device.*\n.*pipe is a device.*\n.*a folder.*\n.*larger than 16/);
});

Deno.test("limits: errors stop coming", async () => {
  using folder = legacy(lines(999, () => "nonsense"));
  assertEquals((await folder.errors()).length, LIMITS.problems + 1);
});

Deno.test("limits: circular, doubling and deep data", async () => {
  using folder = new Folder({
    "circle.ts": "const a = { packages: {} }; a.packages.a = a; export default a;",
    "double.ts": `let a = {};
      for (let i = 0; i < 50; i++) a = { packages: { a, b: a } };
      export default a;`,
    "deep.toml": `use = ${"[".repeat(1e5)}`,
    "long.toml": `packages.${"a".repeat(2000)}.pp = true`,
    "parts.toml": `packages."${"a/".repeat(99)}".pp = true`,
    "self.toml": 'extends = "self.toml"',
  });
  await folder.refuses(/nested more than 64 deep/, "circle.ts");
  await folder.refuses(/more than 200000 declarations/, "double.ts");
  await folder.refuses(/invalid TOML/, "deep.toml");
  await folder.refuses(/longer than 1000 characters/, "long.toml");
  await folder.refuses(/limit of .* 64 parts/, "parts.toml");
  await folder.refuses(/includes itself/, "self.toml");
});

Deno.test("large configurations are read", async () => {
  using folder = legacy(`${lines(5e4, (i) => `pp::p${i} 1`)}target ${lines(5e4, () => "a \\")}`, {
    "big.toml": lines(1e4, (i) => `[packages.p${i}]\nfflags.add = "-g"`),
  });
  assertEquals((await folder.load("bld.cfg")).entries.length, 5e4 + 2);
  assertEquals((await folder.load("big.toml")).entries.length, 1e4 + 1);
});

// deno-fmt-ignore
const PIECES = {
  "bld.cfg": [
    "\n", "\n", "\ndest x\n", " ", " ", "\t", "\\", "\\\n", "#", "%", "$", "{", "}", "::", "/", "~",
    "..", "\r", "\0", "\u00a0", "é", "A", "%A", "$HERE", "inc", "bld.cfg", "tool", "fflags", "src",
    "dir", "dest", "pp", "1", "excl_dep", "use", "\ncfg::type ext\n", "repos", "constructor",
  ],
  "bld.toml": [
    "\n", "\n", " = ", " = ", "[", "]", "{", "}", ",", ".", '"', '"x"', '"%{HERE}"', '"%{"', '""',
    '"\\u0000"', "true", "1", "#", "packages", "programs", "fflags", "add", "extends", "exeDep",
    "dir", "src", "__proto__", "\n[packages.a]\n", "\nfflags = ", "\nexeName.", "\nextends = ",
  ],
};

for (const [name, pieces] of Object.entries(PIECES)) {
  Deno.test(`fuzzing: a ${name} is read or refused`, async () => {
    using folder = new Folder();
    const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 14, size: "max" });
    const survives = async (text: string[]) => {
      folder.write({ [name]: text.join("") });
      await folder.load().catch((error) => assert(error instanceof BldError, error.stack));
    };
    await fc.assert(fc.asyncProperty(texts, survives), { seed: 1, numRuns: 1000 });
  });
}
