// The types of a bld.config.ts agree with the table, and catch mistakes.

import { DECLARATIONS } from "../../lib/config/declarations.ts";
import { renderTypes } from "../../lib/config/typed/types.ts";
import { assertEquals, assertMatch } from "../deps.ts";
import { Folder } from "./folder.ts";

const DEFINE = new URL("../../lib/config/define.ts", import.meta.url);

Deno.test("the library's types are those that init writes", () => {
  const kept = Deno.readTextFileSync(new URL("typed/bld.d.ts", DEFINE));
  assertEquals(kept, renderTypes(), "Run: deno task bld init --types lib/config/typed");
});

Deno.test("each key has a type and a comment", () => {
  for (const [key, { label }] of Object.entries(DECLARATIONS)) {
    assertMatch(renderTypes(), new RegExp(`\`${label}\`\\.\\s+\\*/\\n  ${key}\\?: `));
  }
});

Deno.test("deno check takes what is right and rejects what is wrong", async () => {
  const wrong = [
    'packages: { a: { fc: "ifort" } }',
    'tragets: ["a"]',
    'exclDep: ["USES::x"]',
    'infileExt: { h: ["INCLUD"] }',
    'fc: { add: "-g" }',
    'dir: { bni: "x" }',
    'genInterface: "fast"',
    "pp: 1",
  ];
  using folder = new Folder({
    "bld.d.ts": renderTypes(),
    "all.ts": `import type { Config } from "./bld.d.ts";
      import { defineConfig, type UserConfig } from "${DEFINE}";
      const config: UserConfig = { packages: { a: { fflags: { add: ["-g"] } } } } satisfies Config;
      defineConfig(config);
      defineConfig(({ env }) => ({ fc: env.FC, genInterface: "none", exclDep: ["USE::mpi"] }));
      ${wrong.map((text) => `// @ts-expect-error\n({ ${text} }) satisfies Config;`).join("\n")}
      ${wrong.map((text) => `// @ts-expect-error\ndefineConfig({ ${text} });`).join("\n")}`,
  });
  assertEquals(await folder.deno("check", "--quiet", "all.ts"), { code: 0, out: "", err: "" });
});
