// The list of files that an extract or preprocess step hands to the steps after it.
//
// Later steps read this list and not the step's folder, which may also hold what FCM once left there.

import { fromText } from "../../base/bytes.ts";
import { encodeLine } from "../../base/store.ts";
import { productsPath } from "../../config/fcm_make/model.ts";
import type { Folders } from "../../config/model.ts";
import { type Product, PRODUCTS_FORMAT } from "../../sources/name_spaces.ts";
import { type Step, step } from "../plan.ts";

export function productsStep(folders: Folders, products: readonly Product[]): Step {
  const content = fromText(encodeLine(PRODUCTS_FORMAT, products));
  return step({ kind: "write", output: productsPath(folders.cache), content });
}
