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
  const steps = timeline.map((span) => ({
    ph: "X",
    name: spanName(span),
    cat: span.kind,
    pid: 1,
    tid: span.slot,
    ts: Math.round(span.startMs * 1000),
    dur: span.ms * 1000,
    args: { source: span.source, output: span.output, outcome: span.outcome },
  }));
  return { traceEvents: [...slots, ...steps] };
}

export function spanName(
  { kind, source, output }: Pick<Span, "kind" | "source" | "output">,
): string {
  return basename(kind === "link" ? output : source ?? output);
}
