// Archive mode: packs the intermediate files of a finished build, and unpacks them for the next.

import { toText } from "../base/bytes.ts";
import { makeFolder, remove, tempPathBeside, writeAtomically } from "../base/disk.ts";
import { nameOf } from "../base/mark.ts";
import { dirname, isInside, relative } from "../base/path.ts";
import { readStore, writeStore } from "../base/store.ts";
import { statePath } from "./layout.ts";
import type { BuildState } from "./outputs.ts";
import { removeIfEmpty } from "./owned/sweep.ts";
import { tar } from "./tar.ts";

const PACKED = ["bld", "done", "flags", "inc", "obj", "ppsrc"] as const;
const FORMAT = "packed-1";

/** The suffix that was used, and the digest of each folder's archive. */
interface Packing {
  readonly suffix: string;
  readonly digests: Partial<Record<typeof PACKED[number], string>>;
}

export function pack(state: BuildState, suffix: string): void {
  const { folders, files, ownership } = state;
  const made = ownership.allClaims();
  const digests: Packing["digests"] = {};
  for (const name of PACKED) {
    const folder = folders[name];
    // A folder that also holds the programs or libraries is not intermediate.
    if (isInside(folder, folders.bin) || isInside(folder, folders.lib)) continue;
    const claims = made.filter((claim) => isInside(folder, claim.path) && ownership.holds(claim));
    if (claims.length === 0) continue;
    const archive = folder + suffix;
    ownership.clear({ kind: "archive", output: archive }, [archive]);
    const list = tempPathBeside(statePath(folders, "packing"));
    writeAtomically(list, claims.map(({ path }) => `./${relative(folder, path)}\0`).join(""));
    try {
      // Other formats round dates down to the second, and make would then find the files too old.
      tar("--format=posix", "-cf", archive, "-C", folder, "--null", "-T", list);
    } finally {
      remove(list);
    }
    files.refresh(archive);
    digests[name] = files.digest(archive);
    writeStore(statePath(folders, "packing"), FORMAT, { suffix, digests } satisfies Packing);
    for (const claim of claims) ownership.remove(claim);
    removeIfEmpty(state, new Set(claims.map(({ path }) => dirname(path))));
  }
}

/** Unpacks the archives that `pack` made and that are intact, and removes them. */
export function unpack(state: BuildState): void {
  const { folders, files } = state;
  const packing = readStore<Packing>(
    statePath(folders, "packing"),
    FORMAT,
    ({ suffix, digests }) => !suffix.includes("/") && Object.values(digests).every(Boolean),
  );
  if (!packing) return;
  for (const name of PACKED) {
    const archive = folders[name] + packing.suffix;
    if (files.digest(archive) !== packing.digests[name]) continue;
    if (toText(files.head(archive, 262).subarray(257)) !== "ustar") continue;
    makeFolder(folders[name]);
    expectCopies(state, folders[name]);
    tar("-xf", archive, "-C", folders[name]);
    remove(archive);
    files.refresh(archive);
  }
  remove(statePath(folders, "packing"));
  files.states.refreshAll();
}

/** Makes way for the files of a folder. They come back as new files, and so are known by content. */
function expectCopies({ records, ownership }: BuildState, folder: string): void {
  for (const [output, record] of [...records.all]) {
    const paths = record.outputs.map(nameOf).filter((path) => isInside(folder, path));
    if (paths.length === 0) continue;
    ownership.protect({ kind: "copy", output }, paths);
    records.set(output, { ...record, identities: undefined });
  }
}
