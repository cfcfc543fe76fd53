// A build's timeline in the Trace Event Format, which Perfetto and Chrome read.

import { basename } from "../base/path.ts";
import type { Span } from "../run/events.ts";

export function traceOf(timeline: readonly Span[]): { traceEvents: object[] } {
  const slots = [...new Set(timeline.map(({ slot }) => slot))]
    .map((tid) => ({
      ph: "M",
      name: "thread_name",
      pid: 1,
      tid,
      args: { name: `job ${tid + 1}` },
    }));
  const critical = criticalSpans(timeline);
  const steps = timeline.map((span) => ({
    ph: "X",
    name: spanName(span),
    cat: span.kind,
    pid: 1,
    tid: span.slot,
    ts: Math.round(span.startMs * 1000),
    dur: span.ms * 1000,
    args: {
      source: span.source,
      output: span.output,
      outcome: span.outcome,
      critical: critical.has(span),
    },
    ...critical.has(span) && { cname: "bad" },
  }));
  const modules = timeline.flatMap(({ slot, startMs, moduleMs }) =>
    moduleMs === undefined ? [] : {
      ph: "i",
      s: "t",
      name: "module files",
      pid: 1,
      tid: slot,
      ts: Math.round((startMs + moduleMs) * 1000),
    }
  );
  return { traceEvents: [...slots, ...steps, ...modules] };
}

/** The step that ended last, the one that it waited for longest, and so on back. */
function criticalSpans(timeline: readonly Span[]): Set<Span> {
  const byOutput = new Map(timeline.map((span) => [span.output, span]));
  const chain = new Set(timeline.toSorted((a, b) => a.startMs + a.ms - b.startMs - b.ms).slice(-1));
  for (const { after = "" } of chain) if (byOutput.has(after)) chain.add(byOutput.get(after)!);
  return chain;
}

export function spanName(
  { kind, source, output }: Pick<Span, "kind" | "source" | "output">,
): string {
  return basename(kind === "link" ? output : source ?? output);
}
