// Joins launcher.sh, a Deno and the bundle into one self-extracting executable.

import { VERSION } from "../../lib/base/version.ts";

/** `deno` is the path of a Deno that runs on `target`. */
export async function pack(
  bundle: string,
  deno: string,
  target: string,
  output: string,
): Promise<void> {
  const files = { deno, "bld.js": bundle };
  const [id, payload] = await Promise.all([identify(Object.values(files)), archive(files)]);
  const template = Deno.readTextFileSync(new URL("launcher.sh", import.meta.url));
  const launcher = template
    .replace("@RELEASE@", `${VERSION}-${id}`)
    .replace("@TARGET@", target)
    .replace("@PAYLOAD_LINE@", String(template.split("\n").length));
  // A shell reads its script as it goes, so one that is running must not be written over.
  const draft = `${output}.new`;
  await Deno.writeFile(draft, new Blob([launcher, payload]).stream(), { mode: 0o755 });
  await Deno.rename(draft, output);
}

/** By content, so that two builds of one release never share an unpacked folder. */
async function identify(paths: readonly string[]): Promise<string> {
  const content = await new Blob(paths.map((path) => Deno.readFileSync(path))).arrayBuffer();
  return new Uint8Array(await crypto.subtle.digest("SHA-256", content), 0, 8).toHex();
}

/** A compressed tar file of these paths, each under its key. */
async function archive(files: Readonly<Record<string, string>>): Promise<Blob> {
  const folder = Deno.makeTempDirSync({ prefix: "bld-pack-" });
  try {
    for (const [name, path] of Object.entries(files)) Deno.symlinkSync(path, `${folder}/${name}`);
    const args = ["-chf", "-", ...Object.keys(files)];
    const tar = new Deno.Command("tar", { args, cwd: folder, stdout: "piped" }).spawn();
    const blob = await new Response(tar.stdout.pipeThrough(new CompressionStream("gzip"))).blob();
    if (!(await tar.status).success) throw new Error("tar failed");
    return blob;
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}
