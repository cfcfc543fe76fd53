// What a configuration asks of one dependency, and which addresses and names it may give.

import type { Origin } from "../../base/problem.ts";
import { type Declaration, DECLARATIONS } from "../declarations.ts";
import type { Entry } from "../model.ts";
import { quoted, refuse } from "../reader.ts";

/** Apart from its name and origin, each field is the declaration of that key. */
export interface DependencyRequest {
  readonly name: string;
  readonly origin: Origin;
  readonly path?: string;
  readonly git?: string;
  readonly tag?: string;
  readonly branch?: string;
  readonly rev?: string;
  readonly macros?: readonly string[];
  readonly features?: readonly string[];
  readonly profile?: string;
  readonly testsOnly?: boolean;
}

/** How dependencies that are not on disk are dealt with. */
export interface FetchOptions {
  /** Whether fetching is forbidden. */
  readonly offline?: boolean;
  /** Whether it is an error to lack a dependency that only the tests need. */
  readonly forTests?: boolean;
  /** @internal Whether the dependency of this name is fetched anew, though it has been fetched before. */
  readonly renews?: (name: string) => boolean;
  /** Receives a sentence before and after each fetch. */
  readonly announce?: (sentence: string) => void;
}

function declaresDependency({ key }: Entry): boolean {
  return (DECLARATIONS[key] as Declaration).scope === "dependency";
}

/** The requests among a configuration's entries, in the order in which they were declared. */
export function requestsIn(entries: readonly Entry[]): DependencyRequest[] {
  const byName = Map.groupBy(entries.filter(declaresDependency), ({ scope }) => scope);
  return [...byName].map(([name, own]) => {
    const fields: Record<string, Entry["value"]> = {};
    for (const { key, value } of own) {
      const before = fields[key];
      fields[key] = Array.isArray(before) ? before.concat(value) : value;
    }
    return { ...fields, name, origin: own[0].origin };
  });
}

export function requestEntries({ name, origin, ...fields }: DependencyRequest): Entry[] {
  return Object.entries(fields)
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([key, value]) => ({ key: key as Entry["key"], scope: name, value, origin }));
}

/** The tag, branch or revision that is asked for, if any. */
export function referenceOf({ tag, branch, rev }: DependencyRequest): string | undefined {
  return tag ?? branch ?? rev;
}

/** Where a dependency comes from, for a message. A password in its address is left out. */
export function describeSource(request: DependencyRequest): string {
  const address = request.git?.replace(/^(https?:\/\/)[^/]*@/, "$1") ?? request.path!;
  const reference = referenceOf(request);
  return reference ? `${address} at ${reference}` : address;
}

/** Git hands any other kind of address to a helper program, which the address itself names. */
const ADDRESS =
  /^(?:(?:https?|ssh|git|file):\/\/(?![^/]*@-|-)|(?![\w+.-]*(?:::|:\/\/)|[^/]*@-|-))./;
/** No option, no pattern, and nothing that git would read as a place to store what it fetches. */
const REFERENCE = /^(?![-+])[^\s~^:?*[\\]+$/;

/** Refuses a request that is incomplete, ambiguous, or could be taken for more than data. */
export function checkRequest(request: DependencyRequest): void {
  const { name, path, git } = request;
  if (!/^\w[\w.+-]*$/.test(name) || name.length > 200) {
    refuse(
      `${quoted(name)} cannot be the name of a dependency`,
      "Make it of letters, digits, '_' and '-'.",
    );
  }
  const subject = `the dependency '${name}'`;
  if ((path === undefined) === (git === undefined)) {
    const fault = git === undefined ? "has neither 'path' nor 'git'" : "has both 'path' and 'git'";
    refuse(`${subject} ${fault}`, "Give one of the two.");
  }
  const given = (["tag", "branch", "rev"] as const).filter((key) => request[key] !== undefined);
  if (given.length > 1) refuse(`${subject} has '${given.join("' and '")}'`, "Keep one of them.");
  const reference = referenceOf(request);
  if (git === undefined) {
    if (reference === undefined) return;
    refuse(`${subject} has '${given[0]}', but no 'git'`, "A folder is read as it is: remove it.");
  }
  if (!ADDRESS.test(git) || /\p{Cc}/u.test(git)) {
    refuse(
      `${quoted(git)} is not the address of a repository`,
      "Give a folder, user@host:path, or an address that starts with https://, ssh:// or file://.",
    );
  }
  if (reference !== undefined && (!REFERENCE.test(reference) || /\p{Cc}/u.test(reference))) {
    refuse(`${quoted(reference)} cannot be the name of a tag, branch or revision`);
  }
}
