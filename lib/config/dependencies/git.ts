// Copies the files of one commit out of a repository, by running git.
//
// The repository is not trusted, so nothing in it may cause a program to run. Git works in a new
// bare repository that has no hooks, its filters are switched off, and submodules are not fetched.

import { toText } from "../../base/bytes.ts";
import { attempt, makeFolder, writeAtomically } from "../../base/disk.ts";
import { refuse } from "../reader.ts";
import { type DependencyRequest, describeSource, referenceOf } from "./request.ts";

const SETTINGS = [
  "core.hooksPath=/dev/null",
  "core.fsmonitor=false",
  "protocol.ext.allow=never",
  "fetch.recurseSubmodules=false",
  "submodule.recurse=false",
  "maintenance.auto=false",
  "gc.auto=0",
].flatMap((setting) => ["-c", setting]);

/** A build that a git hook starts has these set, and they lead to the user's own repository. */
const REPOSITORY_VARIABLE =
  /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|NAMESPACE|SHALLOW_FILE|(ALTERNATE_)?OBJECT_DIRECTOR\w+)$/;

const ABBREVIATED_COMMIT = /^[\da-f]{4,64}$/i;

export interface GitSurroundings {
  /** The folder from which an address that is a relative path starts. */
  readonly cwd: string;
  readonly env: Readonly<Record<string, string>>;
}

/**
 * Writes the files that `request` names into the new folder `files`, and returns their commit.
 * Git keeps its own data in the new folder `repository`.
 */
export function checkOut(
  request: DependencyRequest,
  repository: string,
  files: string,
  { cwd, env }: GitSurroundings,
): string {
  const kept = Object.entries(env).filter(([name]) => !REPOSITORY_VARIABLE.test(name));
  const options = { cwd, clearEnv: true, env: Object.fromEntries(kept) };
  const failure = `cannot fetch the dependency '${request.name}' from ${describeSource(request)}`;
  let complaint = "";

  /** What git prints, or undefined if it fails. */
  function git(...words: string[]): string | undefined {
    const args = [...SETTINGS, `--git-dir=${repository}`, ...words];
    const result = attempt(() => new Deno.Command("git", { ...options, args }).outputSync()) ??
      refuse(failure, "git is not on PATH. Install it, or give the dependency a 'path'.");
    if (result.success) return toText(result.stdout).trim();
    complaint = toText(result.stderr).trim() || complaint;
  }

  function fail(): never {
    const said = complaint.split("\n").filter(Boolean).slice(0, 4).map((line) => `git: ${line}`);
    refuse(failure, ...said, "Check the address, or give the dependency a 'path'.");
  }

  const commitAt = (name: string) => git("rev-parse", "--quiet", "--verify", `${name}^{commit}`);
  const fetch = (options: string[], ...references: string[]) =>
    git("fetch", "--quiet", "--no-tags", ...options, "--", request.git!, ...references) === "";

  /** As under fpm, a tag may be given as a branch or a revision, and the other way round. */
  function fetchCommit(): string | undefined {
    const reference = referenceOf(request) ?? "HEAD";
    const names = request.branch ? [`refs/heads/${reference}`, reference] : [reference];
    for (const name of names) {
      if (fetch(["--depth=1"], name)) return commitAt("FETCH_HEAD");
    }
    if (!ABBREVIATED_COMMIT.test(reference)) return undefined;
    // A server hands out no commit by a part of its name, so the whole history is searched.
    if (!fetch([], "refs/heads/*:refs/heads/*", "refs/tags/*:refs/tags/*")) return undefined;
    return commitAt(reference) ??
      refuse(failure, `No branch or tag has a commit ${reference}. Check it, or give it in full.`);
  }

  if (git("init", "--quiet", "--bare", "--template=") === undefined) fail();
  writeAtomically(`${repository}/info/attributes`, "* -filter\n");
  const commit = fetchCommit() ?? fail();
  makeFolder(files);
  if (git(`--work-tree=${files}`, "read-tree", "--reset", "-u", commit) === undefined) fail();
  return commit;
}
