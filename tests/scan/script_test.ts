// What the script scanner finds.

import { scanScript } from "../../lib/scan/script.ts";
import { assertEquals } from "../deps.ts";

Deno.test("CALLS comments name what a script runs", () => {
  const text = "#!/bin/sh\n# CALLS: Model.exe post.sh\r\necho CALLS: ghost\n  ; calls : plot.pro";
  assertEquals(scanScript(text).needs, [
    { name: "Model.exe", line: 2 },
    { name: "post.sh", line: 2 },
    { name: "plot.pro", line: 4 },
  ]);
});
