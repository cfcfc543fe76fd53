// The pages of the reference.

import { renderCommands } from "./commands.ts";
import { renderEnvironment } from "./environment.ts";
import { renderFileTypes } from "./file_types.ts";
import { renderFiles } from "./files.ts";
import { renderLibrary } from "./library.ts";
import { renderMake } from "./make.ts";
import { renderSettings } from "./settings.ts";

/** The text of each page, by its path in the checkout. */
export async function renderReference(): Promise<Map<string, string>> {
  const pages = {
    "commands": renderCommands(),
    "settings": renderSettings(),
    "file-types": renderFileTypes(),
    "make": renderMake(),
    "environment": renderEnvironment(),
    "files": renderFiles(),
    "library": await renderLibrary(),
  };
  return new Map(Object.entries(pages).map(([name, text]) => [`docs/reference/${name}.md`, text]));
}
