// A seiche in a closed basin, with checked types. bld.cfg and bld.toml say the same.

import type { Config } from "./bld.d.ts";

export default {
  root: "build",
  dir: { src: "src" },
  targets: ["ocean.exe"],
  fc: "gfortran",
  fflags: ["-O2", "-Wall"],
  cc: "gcc",
  cflags: ["-O2"],
  packages: {
    physics: {
      pp: true,
      fppkeys: ["key_friction"],
      fflags: { add: ["-funroll-loops"] },
    },
  },
} satisfies Config;
