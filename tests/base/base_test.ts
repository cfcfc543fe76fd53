import { fromByteString, toByteString } from "../../lib/base/bytes.ts";
import { digestBytes } from "../../lib/base/digest.ts";
import { nearest } from "../../lib/base/spelling.ts";
import { relative, resolve } from "../../lib/base/path.ts";
import { joinWords, splitWords } from "../../lib/base/shell.ts";
import { assertEquals, fc } from "../deps.ts";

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
