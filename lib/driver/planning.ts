// All that needs the planner. A command that may have nothing to plan gets it by `loadPlanning`.

export { clean } from "./clean.ts";
export { cleanMake } from "./fcm_make/clean.ts";
export { MirrorRun } from "./fcm_make/mirror.ts";
export { previewOf } from "./preview.ts";
