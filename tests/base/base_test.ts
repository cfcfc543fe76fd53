import { fromByteString, toByteString } from "../../lib/base/bytes.ts";
import { digestBytes, digestFile, digestText } from "../../lib/base/digest.ts";
import { writeAtomically } from "../../lib/base/disk.ts";
import { parseStamp, readStamp } from "../../lib/base/stamp.ts";
import { nearest } from "../../lib/base/spelling.ts";
import { relative, resolve } from "../../lib/base/path.ts";
import { joinWords, splitWords } from "../../lib/base/shell.ts";
import { encodeLine, readStore, writeStore } from "../../lib/base/store.ts";
import { assertEquals, fc } from "../deps.ts";
import { scenario } from "../project.ts";

const check = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 300 });

Deno.test("any bytes survive as a byte string", () => {
  check(fc.uint8Array(), (bytes) => assertEquals(fromByteString(toByteString(bytes)), bytes));
});

Deno.test("each bit, and the length, changes a digest", () => {
  const digests = new Set();
  for (let length = 0; length <= 40; length++) {
    digests.add(digestBytes(new Uint8Array(length)));
    for (let bit = 0; bit < 8 * length; bit++) {
      digests.add(digestBytes(new Uint8Array(length).with(bit >> 3, 1 << bit % 8)));
    }
  }
  assertEquals(digests.size, 41 + 8 * 40 * 41 / 2);
});

Deno.test("a digest does not depend on where its bytes lie in memory", () => {
  const bytes = Uint8Array.from({ length: 99 }, (_, i) => i);
  assertEquals(digestBytes(bytes.subarray(3)), digestBytes(bytes.slice(3)));
});

/** By length, as release 0.2.0 gives them. Stored records hold digests, so these may never change. */
const RELEASED_DIGESTS = new Map([
  [0, "1ec380288e7c178d0844618d02c92f38"],
  [15, "8e85e240f91c65fd96e78c808d2308b9"],
  [16, "1bfa75432064080b64d42f3172870147"],
  [2 ** 17 - 1, "4be5b5925619171ca29ed3316368d362"],
  [2 ** 17, "78a8588518f25e5999090e2e6d861cbe"],
  [2 ** 17 + 1, "5fc72b50f8574459080d0cd98a40bb14"],
  [2 ** 24, "11bc1fadc5c7a57ce043b1b8d0cefdd2"],
  [2 ** 24 + 1, "c4685ca3cdff1bf33504754572ada861"],
  [2 ** 25, "a4cc9d8723a12cbc03a7faf468882d98"],
]);

scenario("a file of any size has the digest that it had under earlier releases", (p) => {
  const bytes = new Uint8Array(2 ** 25).map((_, i) => i % 251);
  for (const [length, digest] of RELEASED_DIGESTS) {
    p.write({ data: bytes.subarray(0, length) });
    assertEquals(digestFile(p.path("data"), length), digest, `${length} bytes`);
  }
});

scenario("text is digested and written as its bytes, wherever a buffer ends in it", (p) => {
  for (const length of [0, 2 ** 16 - 1, 2 ** 17 - 2, 2 ** 17 - 1, 2 ** 17]) {
    const text = `${"a".repeat(length)}é🌊`;
    assertEquals(digestText(text), digestBytes(new TextEncoder().encode(text)));
    writeAtomically(p.path("parts"), [text, new Uint8Array([48]), "", text]);
    assertEquals(p.read("parts"), `${text}0${text}`);
  }
});

scenario("a stored file is one sealed line, however that line ends", (p) => {
  const line = encodeLine("sample-1", ["mer é"]);
  writeStore(p.path("store"), "sample-1", ["mer é"]);
  assertEquals(p.read("store"), line);
  for (const ending of ["", "\n", "\r\n\n"]) {
    Deno.writeTextFileSync(p.path("store"), line.trimEnd() + ending);
    assertEquals(readStore(p.path("store"), "sample-1"), ["mer é"]);
  }
  assertEquals(readStore(p.path("store"), "sample-2"), undefined);
});

scenario("a stamp tells what Deno's own stat does", async (p) => {
  await p.write({ "mer é": "tide" }).sh("chmod 751 mer*; ln -s mer* link; mkfifo pipe");
  const info = Deno.statSync(p.path("mer é"));
  const { changed, ...rest } = parseStamp(readStamp(p.path("link")));
  assertEquals(rest, {
    kind: "file",
    executable: true,
    mode: 0o751,
    size: 5,
    inode: info.ino,
    modified: info.mtime.getTime(),
  });
  assertEquals(Math.floor(changed / 1000), Math.floor(info.ctime.getTime() / 1000));
  assertEquals(parseStamp(readStamp(p.root)).kind, "folder");
  // Cut short at the NUL, or where a buffer ends, the last two would name what exists.
  for (const name of ["none", "pipe", "link/x", "link\0x", `${"/".repeat(9000)}none`]) {
    assertEquals(parseStamp(readStamp(`${p.root}/${name}`)).kind, "missing", name.slice(0, 9));
  }
});

Deno.test("what is split without a shell is split as a shell would", () => {
  const text = fc.string({ unit: fc.constantFrom(..."ab '\"\\$#~*=-é}!"), maxLength: 8 });
  check(text, (line) => {
    const words = splitWords(line);
    if (!words) return;
    const args = ["-c", `for word in ${line}\ndo printf '<%s>' "$word"; done`];
    const { stdout } = new Deno.Command("sh", { args }).outputSync();
    assertEquals(words.map((word) => `<${word}>`).join(""), new TextDecoder().decode(stdout));
  });
  check(
    fc.array(fc.string({ unit: "binary" })),
    (words) => assertEquals(splitWords(joinWords(words)), words),
  );
});

Deno.test("a relative path leads where it should", () => {
  const path = fc.array(fc.constantFrom("a", "b", "..", ".", "")).map((parts) =>
    resolve("/", parts.join("/"))
  );
  check(path, path, (from, to) => assertEquals(resolve(from, relative(from, to)), to));
});

Deno.test("only a near name is suggested", () => {
  assertEquals(nearest("fflgas", ["cflags", "fflags", "ldflags"]), "fflags");
  assertEquals(nearest("ocean", ["ice", "atmosphere"]), undefined);
});
