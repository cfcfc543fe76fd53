// Finds what a script says that it runs, in its `CALLS:` comments.

import { TOP_LEVEL } from "./conditions.ts";
import type { Facts } from "./facts.ts";
import { FactsBuilder } from "./facts_builder.ts";
import { lineCounter, textStart } from "./positions.ts";

/** IDL's comments start with a semicolon. */
const CALLS = /^[ \t]*[#;]+[ \t]*calls[ \t]*:([^#\n]*)/gim;

export function scanScript(text: string): Facts {
  const script = text.slice(textStart(text));
  const builder = new FactsBuilder();
  const lineAt = lineCounter(script);
  for (const match of script.matchAll(CALLS)) {
    builder.needs(match[1], lineAt(match.index), TOP_LEVEL);
  }
  return builder.facts();
}
