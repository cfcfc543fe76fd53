// The manual's examples, so that tests run the very text that people read.

import { assert } from "../deps.ts";
import { CHECKOUT } from "../project.ts";

/** The block of `docs/<page>.md` that has this name after its language. */
export function example(page: string, name: string): string {
  const text = Deno.readTextFileSync(`${CHECKOUT}/docs/${page}.md`);
  const block = [...text.matchAll(/^```\w+ (\S+)\n(.*?)^```$/gms)].find(([, its]) => its === name);
  assert(block, `docs/${page}.md has no example '${name}'`);
  return block[2];
}
