// The lists of files that a step leaves, for the steps after it and the makes that use this one.
//
// Those read a list and not a folder, which may hold more: what FCM once left there, what a copy of
// the destination has brought back, or what has been added since.

import { fromText } from "../../base/bytes.ts";
import { listPath } from "../../config/fcm_make/layout.ts";
import type { FileList } from "../../config/fcm_make/model.ts";
import type { Folders } from "../../config/model.ts";
import { encodeFileList, type Product } from "../../sources/file_lists.ts";
import { type Step, step } from "../plan.ts";

export function listStep(folders: Folders, of: FileList["of"], products: readonly Product[]): Step {
  const content = fromText(encodeFileList(folders.root, products));
  return step({ kind: "write", output: listPath(folders.cache, of), content });
}
