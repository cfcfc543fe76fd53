// Writes docs/reference from the code's tables: `deno task reference`.

import { renderReference } from "./pages.ts";

for (const [path, text] of await renderReference()) {
  Deno.writeTextFileSync(new URL(`../../${path}`, import.meta.url), text);
}
