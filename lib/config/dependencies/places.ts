// Where a dependency lies: in the folder that is named, in a copy on disk, or in one to be fetched.

import { dirname, isInside } from "../../base/path.ts";
import { isFolder, realPath } from "../paths.ts";
import { type ConfigReader, quoted, refuse } from "../reader.ts";
import type { Copies } from "./copies.ts";
import { type DependencyRequest, describeSource, type FetchOptions } from "./request.ts";

export interface FetchSettings extends FetchOptions {
  readonly env: Readonly<Record<string, string>>;
}

export interface PackagePlace {
  readonly folder: string;
  /** The fetched copy that it lies in, if any. It may name nothing outside that. */
  readonly boundary?: string;
}

/** `boundary` is that of the package which asks. */
export function findFolder({ name, path }: DependencyRequest, boundary?: string): PackagePlace {
  checkInside(boundary, path!);
  if (isFolder(path!)) return { folder: path!, boundary };
  refuse(`the dependency '${name}' is not at hand: ${path} is not a folder`, "Correct its 'path'.");
}

export function checkInside(boundary: string | undefined, path: string): void {
  if (boundary === undefined) return;
  const real = realPath(path);
  if (real ? isInside(realPath(boundary)!, real) : isInside(boundary, path)) return;
  refuse(
    `a fetched package may not name ${path}, which lies outside it`,
    "If you trust the package, clone it yourself and give it a 'path'.",
  );
}

/** A copy that need not be fetched. That of fpm comes first, so that both tools build the same. */
export function findCopy(
  request: DependencyRequest,
  copies: Copies,
  { renews, announce }: FetchOptions,
): PackagePlace | undefined {
  const { name } = request;
  const isRenewed = renews?.(name);
  const ofFpm = copies.fetchedByFpm(request);
  if (ofFpm && isRenewed) {
    announce?.(`${name} is left as fpm fetched it: run 'fpm update', or delete ${ofFpm}.`);
  }
  const folder = ofFpm ?? (isRenewed ? undefined : copies.fetchedByBld(request)?.folder);
  return folder ? { folder, boundary: folder } : undefined;
}

export function fetchCopy(
  request: DependencyRequest,
  copies: Copies,
  { offline, announce, env }: FetchSettings,
  reader: ConfigReader,
): PackagePlace {
  const { name, origin } = request;
  const source = describeSource(request);
  if (offline) {
    refuse(
      `the dependency '${name}' has not been fetched, and this run fetches nothing`,
      `Run 'bld update' where ${source} can be reached.`,
    );
  }
  announce?.(`Fetching ${name} from ${source}`);
  const { folder, commit, dropped } = copies.fetch(request, { cwd: dirname(origin.file), env });
  announce?.(`Fetched ${name} at commit ${commit}`);
  for (const link of dropped) {
    reader.warn(origin, `${name}'s link ${quoted(link)} leads out of it, and is left out`);
  }
  return { folder, boundary: folder };
}
