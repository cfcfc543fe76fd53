// Long planning shows how far it has come.

import { toText } from "../../lib/base/bytes.ts";
import { withProgress } from "../../lib/plan/planner.ts";
import { planningReporter } from "../../lib/report/progress.ts";
import { assertEquals } from "../deps.ts";

/** What is printed while sources that each take `ms` are scanned. */
function shown(count: number, ms: number, terminal?): string {
  let text = "";
  let clock = 0;
  const writeSync = (bytes) => (text += toText(bytes), bytes.length);
  const onProgress = planningReporter({ writeSync, isInherited: false, terminal }, () => clock);
  for (const _ of withProgress({ onProgress }, "scanning", Array(count))) clock += ms;
  return text;
}

Deno.test("short planning shows nothing", () => {
  assertEquals(shown(100, 20), "");
  assertEquals(shown(100, 1, {}), "");
});

Deno.test("long planning gives a log a line now and then", () => {
  assertEquals(shown(20, 1000), "Scanning sources: 3/20\nScanning sources: 13/20\n");
});

Deno.test("on a terminal, the line of long planning is wiped at the end", () => {
  assertEquals(shown(2, 1000, {}), "\rScanning sources: 1/2\x1b[K\r\x1b[K");
});
