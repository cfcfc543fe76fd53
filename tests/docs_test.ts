import { COMMANDS } from "../lib/commands/table.ts";
import { dirname, resolve } from "../lib/base/path.ts";
import { assert, assertEquals } from "./deps.ts";
import { CHECKOUT } from "./project.ts";

const read = (path) => Deno.readTextFileSync(resolve(CHECKOUT, path));
const PAGES = [...Deno.readDirSync(`${CHECKOUT}/docs`)].map(({ name }) => `docs/${name}`)
  .filter((name) => name.endsWith(".md"));

Deno.test("the README lists every page, and every link leads somewhere", () => {
  assertEquals(PAGES.filter((page) => !read("README.md").includes(`](${page})`)), []);
  for (const page of ["README.md", ...PAGES]) {
    for (const [link, file, anchor] of read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
      const target = resolve(CHECKOUT, file ? `${dirname(page)}/${file}` : page);
      Deno.statSync(target);
      if (!anchor) continue;
      const anchors = [...read(target).matchAll(/^#+ (.*)/gm)]
        .map(([, title]) => title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
      assert(anchors.includes(anchor), `${page}: ${link}`);
    }
  }
});

Deno.test("the manual names every command and option", () => {
  const manual = PAGES.map(read).join("\n");
  const words = [...COMMANDS].flatMap((
    [name, { options }],
  ) => [`bld ${name}`, ...options.map((option) => `--${option.name}`)]);
  assertEquals(words.filter((word) => !manual.includes(word)), []);
});
