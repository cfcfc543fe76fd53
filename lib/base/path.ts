// POSIX path arithmetic. Written out because importing a library costs every start 13 ms or more.

const UNTIDY = /\/\/|(^|\/)\.\.?(\/|$)|.\/$/;

/** The absolute, tidy form of `path`, taken from the absolute folder `base`. */
export function resolve(base: string, path: string): string {
  const whole = path.startsWith("/") ? path : `${base}/${path}`;
  if (!UNTIDY.test(whole)) return whole;
  const parts: string[] = [];
  for (const part of whole.split("/")) {
    if (part === "..") parts.pop();
    else if (part !== "" && part !== ".") parts.push(part);
  }
  return `/${parts.join("/")}`;
}

/** The way from the absolute folder `from` to the absolute path `to`; "." if they are one. */
export function relative(from: string, to: string): string {
  const start = from.split("/").filter(Boolean);
  const end = to.split("/").filter(Boolean);
  let shared = 0;
  while (shared < start.length && start[shared] === end[shared]) shared++;
  return [...start.slice(shared).map(() => ".."), ...end.slice(shared)].join("/") || ".";
}

/** Whether `path` is `folder` or lies below it. Both are absolute and tidy. */
export function isInside(folder: string, path: string): boolean {
  return path.startsWith(folder) &&
    (path.length === folder.length || path[folder.length] === "/" || folder === "/");
}

/** Where a path leads now that the folder `from` has been moved to `to`. */
export function relocate(path: string, from: string, to: string): string {
  return isInside(from, path) ? to + path.slice(from.length) : path;
}

/** `path` as short as it can be shown to someone standing in `folder`. */
export function shorten(folder: string, path: string): string {
  return isInside(folder, path) ? relative(folder, path) : path;
}

export function dirname(path: string): string {
  const slash = path.lastIndexOf("/");
  return slash < 0 ? "." : path.slice(0, slash) || "/";
}

export function basename(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** The extension, without its dot; "" if there is none. */
export function extension(path: string): string {
  const dot = path.lastIndexOf(".");
  return dot > path.lastIndexOf("/") + 1 ? path.slice(dot + 1) : "";
}

/** The file's name without folder or extension. */
export function stem(path: string): string {
  const name = basename(path);
  const dot = name.lastIndexOf(".");
  return dot > 0 ? name.slice(0, dot) : name;
}
