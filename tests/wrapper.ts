// A compiler wrapper that is a binary, as Open MPI's and Cray's are, so that it cannot be read.

import type { Project } from "./project.ts";

const SOURCE = `
  #include <stdlib.h>
  #include <string.h>
  #include <unistd.h>
  int main(int count, char **given) {
    char **words = calloc(count + 2, sizeof *words);
    memcpy(words, given, count * sizeof *words);
    words[0] = "backend";
    words[count] = getenv("SITE_FLAVOUR");
    return execvp(words[0], words);
  }`;

/** Puts `sitefc` on PATH. It runs `backend` from PATH, with one more word from `SITE_FLAVOUR`. */
export async function installWrapper(project: Project): Promise<void> {
  await project.write({ "../sitefc.c": SOURCE }).sh("gcc -o ../tools/sitefc ../sitefc.c");
}
