// The scripts that users source to put a build's programs on `PATH`.

import { toText } from "../../base/bytes.ts";
import { isInside } from "../../base/path.ts";
import { quote } from "../../base/shell.ts";
import { type Step, textStep } from "../plan.ts";
import type { Project } from "../project.ts";

/** The scripts that put this build's programs, then those of the builds it uses, on `PATH`. */
export function environmentSteps({ folders, parents, files, earlier }: Project): Step[] {
  const bins = [folders, ...parents].map(({ bin }) => bin);
  const lines = [
    "# Source this file to use the build's programs and data.",
    `export PATH=${quote(bins.join(":"))}:"$PATH"`,
    `export FCM_ETCDIR=${quote(folders.etc)}`,
  ];
  const paths = new Set([`${folders.root}/fcm_env.sh`, `${folders.root}/fcm_env.ksh`]);

  // FCM also leaves one in `bin`, unless something has that name there: a script of the model's own,
  // or that of another build which shares the folder.
  const inBin = `${folders.bin}/fcm_env.ksh`;
  const isOfThisRoot = () =>
    isInside(folders.root, inBin) || toText(files.read(inBin)).includes(`${lines[2]}\n`);
  const isOwn = () => earlier.made(inBin) && isOfThisRoot();
  if (files.stat(inBin).kind === "missing" || isOwn()) paths.add(inBin);
  return [...paths].map((path) => textStep(path, lines));
}
