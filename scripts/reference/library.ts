// The reference of what mod.ts exports, from its documentation comments.

import { code, page, table } from "./markdown.ts";

/** The part of the output of `deno doc --json` that is used here. */
interface Documentation {
  readonly nodes: Record<string, {
    readonly module_doc: Comment;
    readonly symbols: readonly {
      readonly name: string;
      readonly declarations: readonly { readonly kind: string; readonly jsDoc?: Comment }[];
    }[];
  }>;
}

interface Comment {
  readonly doc: string;
  readonly tags?: readonly { readonly kind: string; readonly doc?: string }[];
}

export async function renderLibrary(): Promise<string> {
  const [{ module_doc: comment, symbols }] = Object.values((await readDocumentation()).nodes);
  const exports = symbols.map(({ name, declarations: [{ kind, jsDoc }] }) => ({
    isValue: kind === "function" || kind === "class",
    row: [code(name), (jsDoc?.doc ?? "").trim().replace(/\{@linkcode (\w+)\}/g, "`$1`")],
  }));
  const values = exports.filter(({ isValue }) => isValue).map(({ row }) => row);
  const types = exports.filter(({ isValue }) => !isValue).map(({ row }) => row);
  return page("The library", "mod.ts", [
    comment.doc.trim(),
    comment.tags?.find(({ kind }) => kind === "example")?.doc?.trim() ?? "",
    "`deno doc mod.ts` shows the signatures, and an example of each function.",
    "## Functions and classes",
    table(["Export", "Meaning"], values),
    "## Types",
    table(["Export", "Meaning"], types.sort(([a], [b]) => a < b ? -1 : 1)),
  ]);
}

async function readDocumentation(): Promise<Documentation> {
  const args = ["doc", "--json", new URL("../../mod.ts", import.meta.url).href];
  const command = new Deno.Command(Deno.execPath(), { args, stderr: "inherit" });
  return JSON.parse(new TextDecoder().decode((await command.output()).stdout));
}
