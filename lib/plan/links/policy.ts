// The two ways to choose what is linked: as it is declared, which is FCM's way, or as it is called.
// This is the only reader of the setting. The rest of planning asks for the consequence that it needs.

import { type Config, flag } from "../../config/model.ts";

export interface LinkPolicy {
  /** Whether a program gets all that it calls, and is checked against its objects' own symbols. */
  readonly followsCalls: boolean;
  /**
   * Whether every version of a procedure or module is kept, so that the user can be told of the
   * choice where it matters. If not, the one that sorts later is taken at once.
   */
  readonly keepsRivals: boolean;
  /** Whether an included interface file, and a `DEPENDS ON` that is switched off, name an object. */
  readonly linksWhatIsMentioned: boolean;
  /** Whether a static library holds BLOCK DATA. FCM's does not. */
  readonly archivesBlockData: boolean;
  /** Whether all of a program's objects choose its linker and run-time libraries, or only its main. */
  readonly linksByAllLanguages: boolean;
}

const AS_DECLARED: LinkPolicy = {
  followsCalls: false,
  keepsRivals: false,
  linksWhatIsMentioned: true,
  archivesBlockData: false,
  linksByAllLanguages: false,
};

const AS_CALLED: LinkPolicy = {
  followsCalls: true,
  keepsRivals: true,
  linksWhatIsMentioned: false,
  archivesBlockData: true,
  linksByAllLanguages: true,
};

export function linkPolicyOf(config: Config): LinkPolicy {
  return flag(config, "followCalls") ? AS_CALLED : AS_DECLARED;
}
