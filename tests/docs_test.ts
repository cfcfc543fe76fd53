import { COMMANDS } from "../lib/commands/table.ts";
import { dirname, resolve } from "../lib/base/path.ts";
import { assert, assertEquals } from "./deps.ts";
import { CHECKOUT, scenario } from "./project.ts";
import { withBld } from "./shipping/stage.ts";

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

scenario("the examples of the commands page run", async (p) => {
  withBld(p);
  await p.sh(`cp -RL '${CHECKOUT}/examples/ocean/src' '${CHECKOUT}/examples/ocean/bld.cfg' .`);
  const blocks = [...read("docs/commands.md").matchAll(/^```sh ocean\n(.*?)^```$/gms)];
  assertEquals(blocks.length, 9);
  for (const [, script] of blocks) await p.sh(script);
  assertEquals(
    ["modules.dot", "report.html", "compile_commands.json"].filter((name) => !p.has(name)),
    [],
  );
});

scenario("the tutorial's walk ends in a library that another program uses", async (p) => {
  withBld(p).env.HOME = p.top;
  Object.assign(p.env, { FC: "", CC: "" });
  const blocks = [...read("docs/tutorial.md").matchAll(/^```\w+ (\S+)\n(.*?)^```$/gms)];
  const script = blocks.map(([, name, body]) => {
    const text = `<<'END'\n${body}END\n`;
    if (name === "walk") return `{\n${body}} > ${p.top}/printed`;
    if (name === "prints") return `grep -Fxf - ${p.top}/printed ${text}`;
    if (name === "written") return `diff - bld.config.ts ${text}`;
    if (name === "added") return `sed -i '/^export default/r /dev/stdin' bld.config.ts ${text}`;
    return `cat > ${name} ${text}`;
  });
  await p.sh(`set -x\n${script.join("\n")}`);
  assertEquals(await p.sh("user/build/bin/user.exe"), "50.0");
});
