// The report: one page that needs no script and no network.

import type { Plan } from "../plan/plan.ts";
import type { Span } from "../run/events.ts";
import type { Analysis, Timed } from "./analysis.ts";
import { count, duration } from "./style.ts";
import { spanName } from "./trace.ts";

const ROWS = 15;
const TICKS = 5;

const STYLE = `
:root { color-scheme: light dark; --soft: #8881; --line: #8884; --muted: #7b8494;
  --preprocess: #a8b3c4; --compile: #4c8fd6; --critical: #e8862c; --link: #3fa877; --failed: #d64545 }
body { font: 14px/1.45 system-ui, sans-serif; max-width: 1200px; margin: 28px auto; padding: 0 20px }
h1 { font-size: 22px; margin: 0; overflow-wrap: anywhere } h2 { font-size: 16px; margin: 26px 0 2px }
p { color: var(--muted); margin: 0 0 10px; overflow-wrap: anywhere }
.figures { display: flex; flex-wrap: wrap; gap: 12px; margin-top: 14px }
.figures div { background: var(--soft); border-radius: 8px; padding: 10px 16px; flex: 1; white-space: nowrap }
.figures b { display: block; font-size: 20px }
.lane { position: relative; height: 26px; margin: 0 0 3px 56px; background: var(--soft) }
.lane > b { position: absolute; left: -56px; font-weight: normal; line-height: 26px }
.lane i { position: absolute; height: 100%; min-width: 1px; background: var(--link); overflow: hidden;
  box-shadow: inset -.5px 0 #fff8; color: #fff; font: 11px/26px system-ui; text-indent: 3px; white-space: nowrap }
.axis { background: none; color: var(--muted); display: flex; justify-content: space-between }
.key { display: inline-block; width: 10px; height: 10px; margin: 0 4px 0 10px; background: var(--link) }
${
  ["preprocess", "compile", "critical", "failed"].map((kind) =>
    `.lane .${kind}, .key.${kind} { background: var(--${kind}) }`
  ).join("\n")
}
.tables { display: grid; grid-template-columns: repeat(auto-fit, minmax(300px, 1fr)); gap: 0 30px }
.rows { max-height: 400px; overflow: auto } table { width: 100%; border-collapse: collapse }
td { padding: 2px 6px; border-bottom: 1px solid var(--line); overflow-wrap: anywhere }
td:first-child { background: linear-gradient(90deg, #4c8fd633 var(--share), transparent 0); width: 100% }
td + td { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums }`;

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}

function percent(share: number): string {
  return `${(100 * share || 0).toFixed(3)}%`;
}

/** `linking` says what a faster linker would save. */
export function reportPage(
  plan: Plan,
  timeline: readonly Span[],
  analysis: Analysis,
  linking?: string,
): string {
  const { criticalPath, slowest, costliest, workMs } = analysis;
  const wallMs = timeline.reduce((most, span) => Math.max(most, span.startMs + span.ms), 1);
  const lanes = [...Map.groupBy(timeline, ({ slot }) => slot)].sort(([a], [b]) => a - b);
  const busyMs = timeline.reduce((sum, { ms }) => sum + ms, 0);
  const goals = escape(
    [...plan.goals.keys()].slice(0, 4).join(", ") + (plan.goals.size > 4 ? ", …" : ""),
  );
  const chainMs = criticalPath.reduce((sum, { ms }) => sum + ms, 0);
  const figures = [
    [duration(wallMs), "last build"],
    [String(timeline.filter(({ kind }) => kind === "compile").length), "sources compiled"],
    [
      `${Math.round(100 * busyMs / wallMs / lanes.length)}%`,
      `use of ${count(lanes.length, "job slot")}`,
    ],
    [duration(workMs), "work in a full build"],
    [duration(chainMs), "critical path"],
  ];

  const critical = new Set(criticalPath.map(({ step }) => step.output));
  const bar = (span: Span) => {
    const kind = span.outcome !== "ran"
      ? "failed"
      : critical.has(span.output)
      ? "critical"
      : span.kind;
    const name = escape(spanName(span));
    return `<i class="${kind}" style="left:${percent(span.startMs / wallMs)};width:${
      percent(span.ms / wallMs)
    }"` +
      ` title="${span.kind} ${name}, ${duration(span.ms)}">${
        span.ms / wallMs > 0.04 ? name : ""
      }</i>`;
  };
  const keys = Object.entries({
    preprocess: "pre-process",
    compile: "compile",
    link: "archive or link",
    critical: "on the critical path",
    ...timeline.some(({ outcome }) => outcome !== "ran") && { failed: "failed or stopped" },
  });
  const ticks = Array.from(
    { length: TICKS + 1 },
    (_, i) => `<span>${duration(wallMs * i / TICKS)}</span>`,
  );

  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>bld report: ${goals}</title><style>${STYLE}</style>
<h1>${goals}</h1><p>${escape(plan.folders.root)}</p>
<div class="figures">${
    figures.map(([value, name]) => `<div><b>${value}</b>${name}</div>`).join("")
  }</div>
<h2>More jobs</h2>
<p>${moreJobs(workMs, chainMs)}</p>
${linking ? `<h2>A faster linker</h2>\n<p>${escape(linking)}</p>` : ""}
<h2>Timeline</h2>
<p>The last build that ran a command.${
    keys.map(([kind, name]) => `<span class="key ${kind}"></span>${name}`).join(" ")
  }</p>
${
    lanes.map(([slot, spans]) =>
      `<div class="lane"><b>job ${slot + 1}</b>${spans.map(bar).join("")}</div>`
    ).join("\n")
  }
<div class="lane axis">${ticks.join("")}</div>
<div class="tables">
${
    table(
      "Critical path",
      `${
        count(criticalPath.length, "step")
      } that wait for one another, each until the next can start.`,
      criticalPath,
    )
  }
${table("Slowest files", "Each one's latest compile.", slowest.slice(0, ROWS))}
${table("Costliest modules", "What a change of interface may recompile.", costliest.slice(0, ROWS))}
</div></html>
`;
}

/** No build is shorter than its work shared out evenly, or than its critical path. */
function moreJobs(workMs: number, chainMs: number): string {
  const useful = Math.max(1, Math.ceil(workMs / Math.max(1, chainMs)));
  const counts = [1, 2, 4, 8, 16, 32, 64, 128, 256].filter((jobs) => jobs < useful);
  const times = [...counts, useful].map((jobs) =>
    `${duration(Math.max(workMs / jobs, chainMs))} with ${count(jobs, "job")}`
  );
  return `At best a full build takes ${times.join(", ")}. More than ${
    count(useful, "job")
  } would gain little.`;
}

function table(
  title: string,
  about: string,
  rows: readonly (Timed & { users?: number })[],
): string {
  const most = rows.reduce((longest, { ms }) => Math.max(longest, ms), 1);
  const lines = rows.map(({ step, ms, users }) => {
    const file = spanName({ ...step, source: step.original?.path });
    const name = users === undefined ? file : step.modules!.units.join(", ");
    const cells = [...users === undefined ? [] : [count(users, "user")], duration(ms)];
    return `<tr><td style="--share:${percent(ms / most)}">${escape(name)}` +
      `${step.kind === "compile" ? "" : ` (${step.kind})`}${
        cells.map((cell) => `<td>${cell}`).join("")
      }`;
  });
  return `<section><h2>${title}</h2><p>${about}</p><div class="rows"><table>\n${
    lines.join("\n")
  }\n</table></div></section>`;
}
