// File operations that leave either the old file or the whole new one, and never follow a link.

import { dirname, resolve } from "./path.ts";

/** The result of `action`, or undefined if the system refuses it. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (isSystemError(error)) return undefined;
    throw error;
  }
}

/** Does `action`, and tells whether the system allowed it. */
export function succeeds(action: () => unknown): boolean {
  const result = attempt(() => ({ value: action() }));
  return result !== undefined;
}

/** Whether the operating system raised `error`, rather than a fault in this program. */
export function isSystemError(error: unknown): error is Error {
  return error instanceof Error &&
    (error instanceof Deno.errors.NotFound || /\(os error \d+\)/.test(error.message));
}

/** Like `resolve`, but a `..` that climbs out of a link leads where the system would take it. */
export function resolveThroughLinks(base: string, path: string): string {
  const written = resolve(base, path);
  const [, climb, rest] = /^(.*(?:^|\/)\.\.)(\/.*|)$/s.exec(path) ?? [];
  if (climb === undefined) return written;
  const real = (folder: string) => attempt(() => Deno.realPathSync(folder));
  const top = real(climb.startsWith("/") ? climb : `${base}/${climb}`);
  return top === undefined || top === real(resolve(base, climb))
    ? written
    : resolve(top, `.${rest}`);
}

/** Runs `action`, which creates `path`, making the folder first if it has to. */
export function withParentFolder<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
    makeFolder(dirname(path));
    return action();
  }
}

export function makeFolder(path: string): void {
  Deno.mkdirSync(path, { recursive: true });
}

/** The names in a folder; none if it cannot be read. */
export function listNames(folder: string): Set<string> {
  return new Set(attempt(() => [...Deno.readDirSync(folder)])?.map(({ name }) => name));
}

/** A new temporary folder. Where the system's cannot be written, it is hidden in `near` or here. */
export function makeScratchFolder(near: string): string {
  const places = [undefined, "/tmp", near, Deno.cwd()];
  while (true) {
    const dir = places.shift();
    try {
      return Deno.makeTempDirSync({ dir, prefix: ".bld-" });
    } catch (error) {
      const isRefused = isSystemError(error) || error instanceof Deno.errors.NotCapable;
      if (!isRefused || places.length === 0) throw error;
    }
  }
}

/** Removes a file or an empty folder, and tells whether it did. */
export function remove(path: string): boolean {
  return succeeds(() => Deno.removeSync(path));
}

/** Removes a folder of our own with all that it holds, as far as it can. */
export function discardFolder(path: string): void {
  attempt(() => Deno.removeSync(path, { recursive: true }));
}

/** A name beside `path` that no other process uses. */
export function tempPathBeside(path: string): string {
  return `${dirname(path)}/.bld-${Deno.pid}-${Math.random().toString(36).slice(2)}`;
}

/** `error`, naming the file that was meant in place of its draft. */
export function withFinalPath(error: unknown, draft: string, path: string): unknown {
  if (isSystemError(error)) error.message = error.message.replaceAll(draft, () => path);
  return error;
}

type Content = Uint8Array | string;

/** A large file may be given in parts, so that it need not be in memory all at once. */
export function writeAtomically(
  path: string,
  content: Content | Iterable<Content>,
  mode = 0o666,
): void {
  const draft = tempPathBeside(path);
  try {
    withParentFolder(draft, () => writeParts(draft, content));
    if (mode !== 0o666) Deno.chmodSync(draft, mode & ~Deno.umask());
    Deno.renameSync(draft, path);
  } catch (error) {
    remove(draft);
    throw withFinalPath(error, draft, path);
  }
}

function writeParts(path: string, content: Content | Iterable<Content>): void {
  if (typeof content === "string") return Deno.writeTextFileSync(path, content);
  if (content instanceof Uint8Array) return Deno.writeFileSync(path, content);
  using file = Deno.createSync(path);
  const encoder = new TextEncoder();
  const buffer = new Uint8Array(1 << 16);
  let filled = 0;
  function flush(): void {
    writeAll(file, buffer.subarray(0, filled), path);
    filled = 0;
  }
  for (const part of content) {
    if (typeof part !== "string") {
      flush();
      writeAll(file, part, path);
      continue;
    }
    for (let rest = part; rest !== "";) {
      const { read, written } = encoder.encodeInto(rest, buffer.subarray(filled));
      filled += written;
      rest = rest.slice(read);
      if (rest !== "") flush();
    }
  }
  flush();
}

/** Writes `text` unless the file holds it already, and tells whether it wrote. */
export function writeIfChanged(path: string, text: string): boolean {
  if (attempt(() => Deno.readTextFileSync(path)) === text) return false;
  writeAtomically(path, text);
  return true;
}

/** Moves a file, also between file systems, and tells whether there was one. */
export function move(from: string, to: string): boolean {
  try {
    Deno.renameSync(from, to);
  } catch {
    const info = attempt(() => Deno.statSync(from));
    if (!info) return false;
    writeAtomically(to, Deno.readFileSync(from), (info.mode ?? 0) & 0o100 ? 0o777 : 0o666);
    remove(from);
  }
  return true;
}

/** Appends all of `bytes` to an open file. An error names it by `path`. */
export function writeAll(
  file: { writeSync(bytes: Uint8Array): number },
  bytes: Uint8Array,
  path?: string,
): void {
  try {
    for (let at = 0; at < bytes.length;) at += file.writeSync(bytes.subarray(at));
  } catch (error) {
    if (path && isSystemError(error)) error.message += `: write '${path}'`;
    throw error;
  }
}
