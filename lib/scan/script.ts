// Finds what a script says that it runs, in its `CALLS:` comments.

import { TRUNK } from "./conditions.ts";
import type { Facts } from "./facts.ts";
import { Findings } from "./findings.ts";
import { lineCounter, textStart } from "./positions.ts";

/** IDL's comments start with a semicolon. */
const CALLS = /^[ \t]*[#;]+[ \t]*calls[ \t]*:([^#\n]*)/gim;

export function scanScript(text: string): Facts {
  const script = text.slice(textStart(text));
  const findings = new Findings();
  const lineAt = lineCounter(script);
  for (const match of script.matchAll(CALLS)) findings.needs(match[1], lineAt(match.index), TRUNK);
  return findings.facts();
}
