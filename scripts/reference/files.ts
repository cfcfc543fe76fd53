// The reference of the folders and files that bld writes. A test holds its formats to the code.

import { type Folder, FOLDERS } from "../../lib/config/declarations.ts";
import { makePaths } from "../../lib/config/fcm_make/layout.ts";
import { STATE_FILES } from "../../lib/state/layout.ts";
import { code, page, table } from "./markdown.ts";
import { Notes } from "./notes.ts";

const IN_FOLDERS: Record<Folder, string> = {
  bin: "Executables and scripts.",
  bld: "The Makefile and its fragments.",
  cache: "The record of earlier builds.",
  cfg: "The configuration, by custom.",
  done: "The Makefile's markers.",
  etc: "Data files.",
  flags: "The Makefile's records of commands.",
  inc: "Module files and interface files. Under FCM's conventions, also copies of the headers.",
  lib: "Libraries.",
  obj: "Objects.",
  ppsrc: "Pre-processed sources.",
  src: "The sources that `searchSrc` finds.",
  tmp: "Temporary files. Compilers and linkers run here.",
};

type Stored = readonly [format: string, about: string];

const PRIVATE = "private";

const STATE: Record<keyof typeof STATE_FILES, Stored> = {
  records: [
    "`records-1`",
    "What each step made, and from what. Without it, everything is built, and " +
    "older outputs are moved aside if they differ.",
  ],
  journal: ["`records-1`", "The newest records, until there are enough to fold into `steps`."],
  snapshot: [PRIVATE, "The stamps of all that the last build looked at."],
  plan: [PRIVATE, "The last plan."],
  memo: [PRIVATE, "Scans, and the answers of tools."],
  packing: ["`packed-1`", "The archives that `-a` made. Without it, everything is built."],
  timeline: ["`timeline-1`", "The times that `bld report` shows."],
  log: [
    "text",
    "All that the commands of the last build printed. A build that runs no " +
    "command leaves it as it is.",
  ],
};

export function renderFiles(): string {
  using notes = Notes.read("files");
  const folders = Object.entries(FOLDERS)
    .map(([name, path]) => [code(name), code(path), IN_FOLDERS[name as Folder]]);
  const state = Object.entries(STATE_FILES)
    .map(([key, name]) => [code(name), ...STATE[key as keyof typeof STATE]]);
  const databases = ["`databases`", "`databases-1`", "Where `bld compile-commands` has written."];
  return page("Files and formats", "lib/state/layout.ts", [
    "## Folders",
    "The setting `dir` moves a folder. Moving one does not move the others.",
    table(["Folder", "In the root", "Holds"], folders),
    "## In the root",
    notes.require("In the root"),
    "## The state of a build",
    notes.require("The state of a build"),
    table(["File", "Format", "Holds"], [...state, databases]),
    "## In the destination of a make",
    table(["File", "Format", "Holds"], describeDestination()),
    "## Outside a build",
    notes.require("Outside a build"),
    "## From earlier releases",
    notes.require("From earlier releases"),
  ]);
}

function describeDestination(): string[][] {
  const { log, asParsed, onSuccess, lock, svnAnswers, exports, fcmContext, cacheOf } = makePaths(
    "DEST",
    "",
  );
  const rows = [
    ["DEST/STEP", "", "The targets, in `bin`, `lib`, `include`, `o`, `etc` and `src`."],
    [log.link, "text", "Every command and what it printed. Failures are marked `[FAIL]`."],
    [asParsed.link, "text", "The declarations, with includes and variables resolved."],
    [
      onSuccess.link,
      "text",
      "A configuration that repeats the make, with each tree pinned to " +
      "`URL@NUMBER`. It is absent after a failure.",
    ],
    [lock, "text", "The host and process of the running make."],
    [
      `${cacheOf("STEP")}/bld`,
      "`products-2`",
      "The step's state, and the lists of its files for later steps and for the " +
      "makes that use this one.",
    ],
    [svnAnswers, "`svn-answers-1`", "What Subversion has said of pinned locations."],
    [
      exports,
      "`export-1`",
      "The trees from Subversion, with hidden files but no externals. Links are " +
      "left out with a warning.",
    ],
    [
      `${fcmContext}.before-bld`,
      "FCM's",
      "The state that FCM had left here. It is renamed so that FCM makes everything " +
      "again if you go back.",
    ],
  ];
  return rows.map(([path, ...rest]) => [code(path), ...rest]);
}
