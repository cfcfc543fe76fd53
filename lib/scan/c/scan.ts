// Finds the includes, `DEPENDS ON:` comments and function definitions of C and C++ text.

import { Conditions } from "../conditions.ts";
import { noteIncludes } from "../directives.ts";
import type { Facts } from "../facts.ts";
import { FactsBuilder } from "../facts_builder.ts";
import { lineCounter } from "../positions.ts";
import { Definitions } from "./definitions.ts";
import { readTokens } from "./tokens.ts";

export function scanC(text: string): Facts {
  const builder = new FactsBuilder();
  const conditions = new Conditions();
  const lineAt = lineCounter(text);
  const definitions = new Definitions((name, line) => {
    if (name === "main") builder.unit({ kind: "program", name, line }, conditions.branch);
    else builder.symbol(name);
  });
  readTokens(text, {
    takeToken(token, at) {
      if (!conditions.branch.dead) definitions.take(token, lineAt(at));
    },
    takeComment(comment, at) {
      for (const [offset, line] of comment.split("\n").entries()) {
        builder.comment(line, lineAt(at) + offset, conditions.branch);
      }
    },
    takeDirective(directive, at) {
      definitions.follow(conditions.follow(directive.keyword, directive.operand));
      noteIncludes(builder, directive, lineAt(at), conditions.branch);
    },
  });
  return builder.facts();
}
