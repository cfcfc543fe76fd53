// Archive mode: packs the intermediate files of a finished build, and unpacks them for the next.

import { toText } from "../base/bytes.ts";
import { makeFolder, remove, tempPathBeside, writeAtomically } from "../base/disk.ts";
import { nameOf } from "../base/mark.ts";
import { dirname, isInside, relative } from "../base/path.ts";
import { readStore, writeStore } from "../base/store.ts";
import { stateFolder } from "../plan/plan.ts";
import type { BuildState } from "./outputs.ts";
import { removeIfEmpty, removeOutput } from "./sweep.ts";
import { tar } from "./tar.ts";

const PACKED = ["bld", "done", "flags", "inc", "obj", "ppsrc"] as const;
const FORMAT = "packed-1";

/** The suffix that was used, and the digest of each folder's archive. */
interface Packing {
  readonly suffix: string;
  readonly digests: Partial<Record<typeof PACKED[number], string>>;
}

export function pack(state: BuildState, suffix: string): void {
  const { folders, files, records } = state;
  const made = [...records.all.values()].flatMap(({ outputs }) => outputs);
  const digests: Packing["digests"] = {};
  for (const name of PACKED) {
    const folder = folders[name];
    const marks = made.filter((mark) =>
      isInside(folder, nameOf(mark)) && files.refresh(nameOf(mark))
    );
    // A folder that also holds the programs or libraries is not intermediate.
    if (marks.length === 0 || isInside(folder, folders.bin) || isInside(folder, folders.lib)) {
      continue;
    }
    const list = tempPathBeside(noteOf(state));
    writeAtomically(list, marks.map((mark) => `./${relative(folder, nameOf(mark))}\0`).join(""));
    try {
      // Other formats round dates down to the second, and make would then find the files too old.
      tar("--format=posix", "-cf", folder + suffix, "-C", folder, "--null", "-T", list);
    } finally {
      remove(list);
    }
    files.refresh(folder + suffix);
    digests[name] = files.digest(folder + suffix);
    writeStore(noteOf(state), FORMAT, { suffix, digests } satisfies Packing);
    for (const mark of marks) removeOutput(state, mark);
    removeIfEmpty(state, new Set(marks.map((mark) => dirname(nameOf(mark)))));
  }
}

/** Unpacks the archives that `pack` made and that are intact, and removes them. */
export function unpack(state: BuildState): void {
  const { folders, files } = state;
  const packing = readStore<Packing>(
    noteOf(state),
    FORMAT,
    ({ suffix, digests }) => !suffix.includes("/") && Object.values(digests).every(Boolean),
  );
  if (!packing) return;
  for (const name of PACKED) {
    const archive = folders[name] + packing.suffix;
    if (files.digest(archive) !== packing.digests[name]) continue;
    if (toText(files.head(archive, 262).subarray(257)) !== "ustar") continue;
    makeFolder(folders[name]);
    tar("-xf", archive, "-C", folders[name]);
    remove(archive);
    files.refresh(archive);
  }
  remove(noteOf(state));
  files.refreshAll();
}

function noteOf({ folders }: BuildState): string {
  return `${stateFolder(folders)}/packed`;
}
