// The manual's links lead somewhere, and its reference agrees with the code.

import { dirname, relative, resolve } from "../lib/base/path.ts";
import { VARIABLES } from "../scripts/reference/environment.ts";
import { renderReference } from "../scripts/reference/pages.ts";
import { assert, assertEquals } from "./deps.ts";
import { CHECKOUT } from "./project.ts";

const read = (path) => Deno.readTextFileSync(resolve(CHECKOUT, path));

function filesIn(folder) {
  return [...Deno.readDirSync(`${CHECKOUT}/${folder}`)].flatMap(({ name, isDirectory }) =>
    isDirectory ? filesIn(`${folder}/${name}`) : [`${folder}/${name}`]
  );
}

const PAGES = filesIn("docs").filter((path) => path.endsWith(".md"));
const CODE = ["cli.ts", ...filesIn("lib")].map(read).join("\n");

/** The distinct texts that the patterns capture, sorted. */
function captured(text, ...patterns) {
  const matches = patterns.flatMap((pattern) => [...text.matchAll(pattern)]);
  return [...new Set(matches.map((match) => match[1]))].sort();
}

function anchorsIn(page) {
  const prose = read(page).replace(/^```.*?^```$/gms, "");
  return captured(prose, /^#+ (.*)/gm)
    .map((title) => title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
}

Deno.test("the README lists every page", () => {
  assertEquals(PAGES.filter((page) => !read("README.md").includes(`](${page})`)), []);
});

Deno.test("every link leads somewhere", () => {
  for (const page of ["README.md", ...PAGES]) {
    for (const [link, file, anchor] of read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
      const target = resolve(CHECKOUT, file ? `${dirname(page)}/${file}` : page);
      Deno.statSync(target);
      if (anchor) {
        assert(anchorsIn(relative(CHECKOUT, target)).includes(anchor), `${page}: ${link}`);
      }
    }
  }
});

Deno.test("each page that the code or a script names is there", () => {
  const named = captured(CODE + filesIn("scripts").map(read).join("\n"), /\b(docs\/[\w/-]+\.md)/g);
  assert(named.length > 0);
  assertEquals(named.filter((page) => !PAGES.includes(page)), []);
});

Deno.test("the reference is current", async () => {
  const rendered = await renderReference();
  assertEquals(filesIn("docs/reference").sort(), [...rendered.keys()].sort());
  for (const [path, text] of rendered) {
    assertEquals(read(path), text, `${path} is out of date: run 'deno task reference'`);
  }
});

Deno.test("the reference lists just the variables that the code reads", () => {
  const inCode = captured(
    CODE,
    /(?:\benv|#env)\.([A-Z_]+)\b/g,
    /\benv(?:\.get)?\("([A-Z_]+)"\)/g,
    /"((?:BLD|FPM)_[A-Z_]+)"/g,
  );
  // Deno reads this one for bld.
  assertEquals(
    Object.values(VARIABLES).flatMap(Object.keys).sort(),
    [...inCode, "NO_COLOR"].sort(),
  );
});

Deno.test("the reference names just the formats that the code has", () => {
  const inCode = captured(CODE, /FORMAT\w* = "([a-z-]+-\d+)"/g);
  assertEquals(captured(read("docs/reference/files.md"), /`([a-z-]+-\d+)`/g), inCode);
});
