// All that only planning afresh needs. A build gets it by `loadPlanner`.

export { openPlanner } from "../plan/open.ts";
export { Toolchain } from "../tools/toolchain.ts";
