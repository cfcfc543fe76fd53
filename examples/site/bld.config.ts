// The ocean model with a site's compilers and flags. ARCH picks the site's file, and the profile
// picks its flags: ARCH=flang bld build --profile debug

import type { ConfigFunction } from "./bld.d.ts";

const FLAGS = new Map([["prod", "%{PROD_FFLAGS}"], ["debug", "%{DEBUG_FFLAGS}"]]);

export default (({ env, profile = "prod" }) => {
  const arch = env.ARCH ?? "gfortran";
  const flags = FLAGS.get(profile);
  if (!flags) throw new Error(`the profiles are ${[...FLAGS.keys()].join(" and ")}`);
  return {
    extends: `arch/arch-${arch}.fcm`,
    root: `build/${arch}-${profile}`,
    dir: { src: "../ocean/src" },
    targets: ["ocean.exe"],
    fc: "%{COMPILER}",
    fflags: ["%{BASE_FFLAGS}", flags],
    cc: "%{C_COMPILER}",
    packages: { physics: { pp: true, fppkeys: ["key_friction"] } },
  };
}) satisfies ConfigFunction;
