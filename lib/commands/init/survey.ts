// Finds and scans the code below a folder that has no configuration yet.

import { toByteString } from "../../base/bytes.ts";
import { Files } from "../../base/files.ts";
import { basename, extension, relative } from "../../base/path.ts";
import type { Warn } from "../../base/problem.ts";
import type { Config, Entry } from "../../config/model.ts";
import { exists } from "../../config/paths.ts";
import { scanC } from "../../scan/c/scan.ts";
import type { Facts } from "../../scan/facts.ts";
import { scanFortran } from "../../scan/fortran/scan.ts";
import { discover, type Source } from "../../sources/discover.ts";
import { isFreeForm } from "../../sources/types.ts";

export interface ScannedSource {
  readonly source: Source;
  readonly facts: Facts;
  readonly hasDirectives: boolean;
  /** Whether another file includes it. */
  readonly isIncluded: boolean;
}

/** The root, where the sources are not all under `src`. */
export const BUILD_FOLDER = "build";

/** Extensions in common use that FCM does not know. */
export const FURTHER_TYPES: ReadonlyMap<string, string> = new Map([
  ["cc", "C::SOURCE"],
  ["cxx", "C::SOURCE"],
]);

/** Where this and other build tools leave copies of sources, and test programs of their own. */
const GENERATED = /(^|\/)(ppsrc|CMakeFiles|node_modules)\//;

/** The Fortran and C sources, and the files that they include. */
export async function survey(folder: string, warn: Warn): Promise<ScannedSource[]> {
  const files = new Files();
  const wasBuilt = exists(`${folder}/fcm_env.sh`);
  const all = (await discover({ config: everything(folder), parents: [] }, files, warn)).filter(
    (source) => {
      const path = relative(folder, source.path);
      return !GENERATED.test(path) && !(wasBuilt && /^(inc|tmp)\//.test(path));
    },
  );
  const byName = Map.groupBy(all, ({ name }) => name);
  const wanted = new Set(all.filter(({ type }) => /fortran|c$|include/.test(type.kind)));
  const included = new Set<Source>();
  const codes: Omit<ScannedSource, "isIncluded">[] = [];
  for (const source of wanted) {
    const text = toByteString(files.read(source.path));
    const facts = scan(source, text);
    const hasDirectives = /^#[ \t]*(if|include|define)/m.test(text);
    codes.push({ source, facts, hasDirectives });
    for (const { name, style } of facts.includes) {
      for (const found of style === "angled" ? [] : byName.get(basename(name)) ?? []) {
        included.add(found);
        wanted.add(found);
      }
    }
  }
  return codes.map((code) => ({ ...code, isIncluded: included.has(code.source) }));
}

function scan({ type, name }: Source, text: string): Facts {
  if (type.kind === "c" || /^h(pp|xx|h)?$/.test(extension(name))) return scanC(text);
  const isFixed = type.kind === "fortran" && !isFreeForm(type);
  return scanFortran(text, { form: isFixed ? "fixed" : "free" });
}

/** A configuration whose sources are all that lies below `folder`. */
function everything(folder: string): Config {
  const origin = { file: folder };
  const entries: Entry[] = [
    { key: "root", scope: "", value: `${folder}/${BUILD_FOLDER}`, origin },
    { key: "dir", scope: "src", value: folder, origin },
  ];
  for (const [scope, value] of FURTHER_TYPES) {
    entries.push({ key: "infileExt", scope, value, origin });
  }
  return { file: folder, entries };
}
