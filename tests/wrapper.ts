// For tests of compiler wrappers: MPI's real ones, and a binary that stands in for a site's.

import type { Project } from "./project.ts";

/** Only MPI's compiler wrappers are run. Should anything of MPI's start, it stays on this host. */
export const LOOPBACK = {
  OMPI_MCA_btl: "self",
  OMPI_MCA_btl_tcp_if_include: "lo",
  OMPI_MCA_oob_tcp_if_include: "lo",
  HYDRA_IFACE: "lo",
  UCX_TLS: "self",
};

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
