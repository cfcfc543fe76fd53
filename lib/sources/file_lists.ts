// The lists in which a make says which files a step has: written by bld, and read from bld or FCM.

import { toText } from "../base/bytes.ts";
import type { Files } from "../base/files.ts";
import { isInside, relocate, resolve, shorten } from "../base/path.ts";
import { BldError } from "../base/problem.ts";
import { decodeLine, encodeLine } from "../base/store.ts";
import type { FileList } from "../config/fcm_make/model.ts";
import { decodeStorable, type PerlValue } from "./storable.ts";

/** A file that a step hands to later ones, and the user's file that it comes from. */
export type Product = readonly [nameSpace: string, path: string, original: string];

/** It gives the paths inside the destination from there, so that the destination can be moved. */
const FORMAT = "products-2";
/** The same with all paths in full. */
const FORMAT_OF_0_2 = "products-1";

export function encodeFileList(dest: string, products: readonly Product[]): string {
  const portable = products.map((
    [name, ...paths],
  ) => [name, ...paths.map((p) => shorten(dest, p))]);
  return encodeLine(FORMAT, portable);
}

export async function readFileList(list: FileList, files: Files): Promise<Product[]> {
  const { file, dest } = list;
  const bytes = files.stat(file).kind === "file" ? files.read(file) : new Uint8Array();
  const products = list.isByFcm ? await decodeFcmList(list, bytes) : decodeOwnList(list, bytes);
  if (products) return products;
  const notes = [`Run the make in ${dest} again, with --new.`];
  throw new BldError([{ message: "this list is damaged", origin: { file }, notes }], "build");
}

function decodeOwnList({ dest, madeIn }: FileList, bytes: Uint8Array): Product[] | undefined {
  const isProduct = (product: Product) =>
    product.length === 3 && product.every((part) => typeof part === "string");
  const text = toText(bytes);
  const decode = (format: string, place: (path: string) => string) =>
    decodeLine<Product[]>(format, text, (products) => products.every(isProduct))
      ?.map(([name, path, original]): Product => [name, place(path), place(original)]);
  return decode(FORMAT, (path) => resolve(dest, path)) ??
    decode(FORMAT_OF_0_2, (path) => relocate(path, madeIn, dest));
}

/**
 * FCM has a context for each step. That lists its sources and its targets by name-space, each with
 * its path, which may lie in a make that this one uses. A file that a diff tree deletes has no path.
 */
async function decodeFcmList(list: FileList, bytes: Uint8Array): Promise<Product[] | undefined> {
  const make = decodeStorable(await unzip(bytes));
  const step = member(make, "ctx_of", list.step);
  const madeIn = member(make, "dest");
  if (!(step instanceof Map) || typeof madeIn !== "string") return undefined;

  const declared = valuesOf(member(step, "input_source_of")).flatMap(valuesOf)
    .map((written) => resolve(madeIn, String(written)));
  const isListed = (entry: PerlValue, path: string) =>
    list.of === "sources"
      ? declared.some((folder) => isInside(folder, path))
      : (member(entry, "category") ?? "src") === "src";
  const entries = valuesOf(member(step, list.of === "sources" ? "source_of" : "target_of"));
  return entries.flatMap((entry): Product[] => {
    const [name, written] = [member(entry, "ns"), member(entry, "path")];
    if (typeof name !== "string" || typeof written !== "string") return [];
    const path = resolve(madeIn, written);
    const moved = relocate(path, resolve("/", madeIn), list.dest);
    return isListed(entry, path) ? [[name, moved, moved]] : [];
  }).sort(([a], [b]) => a < b ? -1 : 1);
}

function member(value: PerlValue | undefined, ...keys: string[]): PerlValue | undefined {
  return keys.reduce((hash, key) => hash instanceof Map ? hash.get(key) : undefined, value);
}

function valuesOf(value: PerlValue | undefined): PerlValue[] {
  return value instanceof Map || Array.isArray(value) ? [...value.values()] : [];
}

/** Damaged data gives no bytes. */
function unzip(bytes: Uint8Array): Promise<Uint8Array> {
  const stream = new Blob([bytes.slice()]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).bytes().catch(() => new Uint8Array());
}
