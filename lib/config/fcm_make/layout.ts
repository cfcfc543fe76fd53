// Where a make keeps its own files in its destination.

import type { FileList, Tree } from "./model.ts";

/** The formats of what is kept from Subversion. */
export const ANSWERS_FORMAT = "svn-answers-1";
export const EXPORT_FORMAT = "export-1";

/** The files that a make leaves in its destination. `name` is that of `--name`. */
export function makePaths(dest: string, name: string) {
  const state = `${dest}/.fcm-make${name}`;
  const linked = (file: string, ending: string) => ({
    file: `${state}/${file}`,
    link: `${dest}/fcm-make${name}${ending}`,
  });
  return {
    state,
    /** All that FCM knows of a make that it has run, as Perl stores it. */
    fcmContext: `${state}/ctx.gz`,
    timeline: `${state}/bld/timeline`,
    svnAnswers: `${state}/svn-answers`,
    /** The folder of the trees that are exported from Subversion. */
    exports: `${state}/exports`,
    lock: `${dest}/fcm-make${name}.lock`,
    log: linked("log", ".log"),
    asParsed: linked("config-as-parsed.cfg", "-as-parsed.cfg"),
    onSuccess: linked("config-on-success.cfg", "-on-success.cfg"),
    /** The `cache` folder of a step's configuration. */
    cacheOf: (step: string) => `${state}/steps/${step}`,
  };
}

/** Where a step with this `cache` folder lists some of its files. */
export function listPath(cache: string, of: FileList["of"]): string {
  return `${cache}/bld/${of}`;
}

/** The list of the files in an exported tree. It is written last, and so marks the tree as whole. */
export function exportListPath({ folder }: Tree): string {
  return `${folder}.list`;
}
