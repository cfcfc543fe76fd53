// The manual agrees with the tables, and its examples load.

import * as tables from "../../lib/config/declarations.ts";
import { LIMITS } from "../../lib/config/limits.ts";
import { renderTypes } from "../../lib/config/typed/types.ts";
import { typeOf } from "../../lib/sources/types.ts";
import { assert, assertEquals } from "../deps.ts";
import { Folder } from "./folder.ts";

const page = (name: string) =>
  Deno.readTextFileSync(new URL(`../../docs/${name}.md`, import.meta.url));

/** The cells of the table rows under a heading, without backticks. */
function rows(name: string, heading: string): string[][] {
  const section = page(name).split(/^## /m).find((each) => each.startsWith(heading))!;
  return section.split("\n").filter((line) => /^\| [^-]/.test(line))
    .map((line) => line.replaceAll("`", "").split("|").slice(1, -1).map((cell) => cell.trim()));
}

Deno.test("the reference has each declaration, with its key, default and meaning", () => {
  const listed = [...rows("declarations", "Settings"), ...rows("declarations", "Tools")]
    .filter((cells) => cells.length > 2 && cells[0] !== "Label")
    .map(([label, key, ...rest]) => [
      label.replace(/\[?::[A-Z]+\]?$/, ""),
      /[A-Z]/.test(label),
      key.split(".")[0],
      ...rest.slice(-2),
    ]);
  const expected = Object.entries<tables.Declaration>(tables.DECLARATIONS).map(([key, row]) => [
    row.label,
    row.scope !== "none",
    key,
    String(row.default ?? ""),
    row.about.replaceAll("`", ""),
  ]);
  assertEquals(listed, expected);
});

Deno.test("the reference has each dependency type, type flag, output type and folder", () => {
  const firstTwo = (heading: string) =>
    rows("declarations", heading).slice(1).map((cells) => cells.slice(0, 2));
  assertEquals(firstTwo("Dependency types").map(([type]) => type), tables.DEPENDENCY_TYPES);
  assertEquals(firstTwo("Output types"), Object.entries(tables.OUTPUT_SUFFIXES));
  assertEquals(firstTwo("Folders"), Object.entries(tables.FOLDERS));

  const types = firstTwo("Type flags");
  const split = types.findIndex(([first]) => first === "Extensions");
  const explained = types.slice(0, split).join().split(/\W+/);
  for (const flag of tables.TYPE_FLAGS) assert(explained.includes(flag), flag);
  for (const [extensions, flags] of types.slice(split + 1)) {
    for (const extension of extensions.split(" ")) {
      const type = typeOf({ file: "", entries: [] }, `a.${extension}`, [""], () => false);
      assertEquals([...type.flags].join("::"), flags);
    }
  }
});

Deno.test("the manual states the limits", () => {
  const stated = rows("configuration", "Limits").slice(1)
    .map(([, limit]) => parseInt(limit.replace(",", "")) * (limit.endsWith("MiB") ? 1 << 20 : 1));
  assertEquals(stated, Object.values(LIMITS));
});

Deno.test("each example loads, and has the right types", async () => {
  using folder = new Folder({ "bld.d.ts": renderTypes() });
  const text = page("configuration") + page("declarations");
  const examples = [...text.matchAll(/^```(cfg|ts|toml) ?(.*)\n([^]*?)^```/gm)];
  const same: unknown[] = [];
  for (const [i, [, syntax, tag, body]] of examples.entries()) {
    const isFragment = tag.includes(".");
    const name = isFragment ? tag : `${i}.${syntax}`;
    folder.write({ [name]: body });
    if (isFragment) continue;
    const values = await folder.values(name);
    assertEquals(folder.warnings, []);
    if (tag === "same") same.push(values);
  }
  assertEquals(same, [same[0], same[0], same[0]]);
  const { code, err } = await folder.deno("check");
  assertEquals(code, 0, err);
});
