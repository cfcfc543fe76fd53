// Profiles: choosing one, a name that matches none, and converting them.

import { assertEquals, assertMatch, assertRejects } from "../deps.ts";
import { Folder } from "./folder.ts";

const PROFILES = {
  "bld.config.ts": `export default {
    fflags: ["-cpp"],
    exclude: ["old"],
    packages: { ice: { fflags: { add: ["-w"] }, pp: false } },
    profiles: {
      release: { fflags: { add: ["-O2"] } },
      debug: { root: "debug", fflags: "-g", pp: true, exclude: ["slow"] },
      plain: {},
    },
  };`,
};
const COMMON = { root: "@", exclude: ["old"], "pp ice": false };
const EXPECTED = {
  release: { ...COMMON, fflags: "-cpp -O2", "fflags ice": "-cpp -O2 -w" },
  debug: {
    ...COMMON,
    root: "@/debug",
    exclude: ["old", "slow"],
    pp: true,
    fflags: "-g",
    "fflags ice": "-g -w",
  },
  plain: { ...COMMON, fflags: "-cpp", "fflags ice": "-cpp -w" },
};

Deno.test("profiles: the first is the default, and an unknown one is refused", async () => {
  using folder = new Folder(PROFILES);
  assertEquals(await folder.values(), EXPECTED.release);
  for (const [profile, values] of Object.entries(EXPECTED)) {
    assertEquals(await folder.values(undefined, { profile }), values);
  }
  const { problems } = await assertRejects(() => folder.load(undefined, { profile: "debgu" }));
  assertMatch(JSON.stringify(problems), /no profile 'debgu'.*Did you mean 'debug'/);
});

Deno.test("profiles: one that is not in force is checked too", async () => {
  using folder = new Folder({
    "bld.toml": "[profiles.a]\n[profiles.b]\nflags = []\nprofiles = {}",
  });
  await folder.refuses(/bld.toml:3: profiles.b.flags: unknown key[^]*:4: profiles.b.profiles/);
});

Deno.test("profiles: they survive conversion through each syntax", async () => {
  using folder = new Folder(PROFILES);
  let file = "bld.config.ts";
  for (const to of ["cfg", "toml", "ts"]) {
    const { out } = await folder.bld("convert", "--to", to, file);
    folder.write({ [file = `converted.${to}`]: out });
    assertEquals((await folder.load(file)).profiles, Object.keys(EXPECTED), out);
    for (const [profile, values] of Object.entries(EXPECTED)) {
      const got = await folder.values(file, { profile });
      assertEquals({ "pp ice": got.pp ?? false, ...got }, values, out);
    }
  }
});

Deno.test("profiles: a function that does not know the name is reported", async () => {
  using folder = new Folder({
    "table.ts": `export const FLAGS = { fast: "-O3" };`,
    "bld.config.ts": `import { FLAGS } from "./table.ts";
      export default ({ profile = "release" }) => ({ root: profile, fflags: FLAGS[profile] });`,
    "deaf.ts": `export default () => ({ name: "debug" });`,
  });
  const warned = async (profile: string, file?: string) => {
    await folder.load(file, { profile });
    return /there is no profile/.test(folder.warnings.join());
  };
  assertEquals(await warned("release"), false);
  assertEquals(await warned("fast"), false);
  assertEquals(await warned("fsat"), true);
  assertEquals(await warned("debug", "deaf.ts"), true);
});
