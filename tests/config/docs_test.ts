// The configurations in the manual load.

import { renderTypes } from "../../lib/config/typed/types.ts";
import { assertEquals } from "../deps.ts";
import { Folder } from "./folder.ts";

const page = (name: string) =>
  Deno.readTextFileSync(new URL(`../../docs/${name}.md`, import.meta.url));

Deno.test("each example loads, and has the right types", async () => {
  using folder = new Folder({ "bld.d.ts": renderTypes() });
  const text = ["configuration", "from-fpm", "reference/settings"].map(page).join("\n");
  const examples = [...text.matchAll(/^```(cfg|ts|toml) ?(.*)\n([^]*?)^```/gm)];
  const same: unknown[] = [];
  for (const [i, [, syntax, tag, body]] of examples.entries()) {
    const isFragment = tag.includes(".");
    const name = isFragment ? tag : `${i}.${syntax}`;
    folder.write({ [name]: body });
    if (isFragment) continue;
    const values = await folder.values(name, { withDependencies: false });
    assertEquals(folder.warnings, []);
    if (tag === "same") same.push(values);
  }
  assertEquals(same, [same[0], same[0], same[0]]);
  const { code, err } = await folder.deno("check");
  assertEquals(code, 0, err);
});
