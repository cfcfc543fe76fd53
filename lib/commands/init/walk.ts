// Lists the files below a folder, less build output, documentation and what git ignores.

import { toText } from "../../base/bytes.ts";
import { attempt } from "../../base/disk.ts";
import { basename, dirname } from "../../base/path.ts";
import { exists, realPath } from "../../config/paths.ts";
import type { Environment } from "../../tools/environment.ts";

export interface Listing {
  readonly files: readonly string[];
  /** What was passed over, each with all the files in it. */
  readonly leftOut: ReadonlyMap<string, readonly string[]>;
}

/** Folders that other tools fill with copies of sources, or with test programs of their own. */
const TOOL_FOLDER = /^(ppsrc|CMakeFiles|node_modules|autom4te\.cache)$/;
const DOCUMENTATION = /^(api-?)?doc(s|uments?|umentation)?$/i;
/** What marks a folder as the output of CMake, Meson, FORD or Doxygen. */
const MARKERS = ["CMakeCache.txt", "meson-private", "sourcefile", "doxygen.css"];
/** What FCM and bld fill, where they have built beside the sources. */
const BUILT = ["inc", "obj", "tmp"];

/** `root` is the folder that is to be built in. */
export function walk(top: string, root: string, env: Environment): Listing {
  const ignored = ignoredByGit(top, env);
  const wasBuilt = exists(`${top}/fcm_env.sh`);
  // Deeper in a project, a folder of such a name may well be code that handles documents.
  const isDocumentation = (path: string) =>
    DOCUMENTATION.test(basename(path)) &&
    (dirname(path) === dirname(root) || exists(`${path}/index.html`));
  const isLeftOut = (path: string, isFolder: boolean) =>
    path === root || ignored.has(path) || isFolder && (
        TOOL_FOLDER.test(basename(path)) || isDocumentation(path) ||
        wasBuilt && BUILT.some((name) => path === `${top}/${name}`) ||
        !exists(`${path}/CMakeLists.txt`) && MARKERS.some((name) => exists(`${path}/${name}`))
      );
  const files: string[] = [];
  const leftOut = new Map<string, string[]>();
  const visited = new Set<string | undefined>();

  function visit(folder: string, into: string[]): void {
    const real = realPath(folder);
    if (visited.has(real)) return;
    visited.add(real);
    const names = attempt(() => [...Deno.readDirSync(folder)].map(({ name }) => name)) ?? [];
    for (const name of names.filter((entry) => !entry.startsWith(".")).sort()) {
      const path = `${folder}/${name}`;
      const info = attempt(() => Deno.statSync(path));
      // A build never reads the root of another.
      if (!info || info.isDirectory && exists(`${path}/.cache/bld`)) continue;
      const startsHere = into === files && isLeftOut(path, info.isDirectory);
      const list = startsHere ? leftOut.getOrInsert(path, []) : into;
      if (info.isDirectory) visit(path, list);
      else if (info.isFile) list.push(path);
    }
  }

  visit(top, files);
  return { files, leftOut };
}

/** The ignored files and folders. A copy with no repository still has its `.gitignore` files. */
function ignoredByGit(top: string, env: Environment): Set<string> {
  const git = (...args: string[]) => {
    const options = {
      args: ["-c", "core.fsmonitor=false", ...args],
      cwd: top,
      env,
      clearEnv: true,
    };
    const result = attempt(() => new Deno.Command("git", options).outputSync());
    return result?.success ? toText(result.stdout) : undefined;
  };
  const listing = ["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"];
  // A repository that ignores the whole folder is not this project's.
  let printed = git("check-ignore", ".") === undefined ? git(...listing) : undefined;
  if (printed === undefined) {
    const empty = Deno.makeTempDirSync({ prefix: "bld-" });
    git("init", "--quiet", "--bare", empty);
    printed = git(`--git-dir=${empty}`, "--work-tree=.", ...listing);
    Deno.removeSync(empty, { recursive: true });
  }
  return new Set(printed?.split("\0").map((path) => `${top}/${path.replace(/\/$/, "")}`));
}
