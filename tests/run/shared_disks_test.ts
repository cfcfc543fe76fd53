// NFS, Lustre and other users' files, each modelled by a library that is loaded before the C library.

import { assertEquals } from "../deps.ts";
import { module, program, type Project, scenario } from "../project.ts";

const PRELUDE = `#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#define NEXT(name) ((typeof(&name)) dlsym(RTLD_NEXT, #name))
`;
const MODEL = { "src/k.f90": module("k", 1), "src/main.f90": program("main", "kk", "k") };

async function preload(p: Project, code: string): Promise<void> {
  await p.write({ "../model.c": PRELUDE + code }).sh("gcc -shared -fPIC -o ../model.so ../model.c");
  p.env.LD_PRELOAD = `${p.top}/model.so`;
}

if (Deno.build.os === "linux") {
  scenario("a lock is held though NFS reports its link as failed", async (p) => {
    await preload(
      p,
      `int linkat(int a, const char *from, int b, const char *to, int flags) {
        if (NEXT(linkat)(a, from, b, to, flags) == 0) errno = EEXIST;
        return -1;
      }`,
    );
    await p.write(MODEL).build();
    assertEquals(p.has("fcm.bld.lock"), false);
  });

  for (const name of ["k.o", "k.mod"]) {
    scenario(`${name} is found though NFS remembers it as absent`, async (p) => {
      await preload(
        p,
        `static int absent;
        #define MEANT(path) (path && strstr(path, "/tmp/${name}"))
        int unlink(const char *path) { absent |= MEANT(path); return NEXT(unlink)(path); }
        int statx(int at, const char *path, int flags, unsigned mask, struct statx *found) {
          int failed = absent && MEANT(path) ? errno = ENOENT : NEXT(statx)(at, path, flags, mask, found);
          absent |= failed && MEANT(path);
          return failed ? -1 : 0;
        }
        int rename(const char *from, const char *to) {
          return absent && MEANT(from) ? errno = ENOENT, -1 : NEXT(rename)(from, to);
        }
        DIR *opendir(const char *path) {
          if (strstr(path, "project/tmp")) absent = 0;
          return NEXT(opendir)(path);
        }`,
      );
      await p.configure("tool::fc env -u LD_PRELOAD gfortran").write(MODEL).build("-j1");
      assertEquals(await p.sh("ls inc obj"), "inc: k.mod obj: k.o main.o");
    });
  }

  scenario("on Lustre, a folder is swapped for one whose file has the next inode", async (p) => {
    await preload(
      p,
      `int statx(int at, const char *path, int flags, unsigned mask, struct statx *found) {
        int failed = NEXT(statx)(at, path, flags, mask, found);
        if (failed || !strstr(path, "/n.inc")) return failed;
        found->stx_ino = (1ULL << 57) + found->stx_mtime.tv_sec;
        found->stx_mtime = found->stx_ctime = (struct statx_timestamp) { 1000000000 };
        return 0;
      }`,
    );
    await p.configure("tool::fflags -I$HERE/grid").write({
      "grid/n.inc": "integer, parameter :: n = 1",
      "next/n.inc": "integer, parameter :: n = 2",
      "src/main.f90": "program main\ninclude 'n.inc'\nprint *, n\nend",
    }).sh("touch -d @1 grid/n.inc; touch -d @2 next/n.inc");
    // The model numbers the files by those dates, since their real inodes may lie any way apart.
    await p.build();
    await p.sh("mv grid last; mv next grid");
    await p.build();
    assertEquals(await p.sh("bin/main.exe"), "2");
  });

  scenario("a hit on another user's entry in the cache counts as a use", async (p) => {
    p.env.BLD_CACHE_DIR = `${p.top}/cache`;
    await p.write(MODEL).build();
    await p.sh("touch -t 200101010000 ../cache/*/*.bld");
    const refusals = ["futimens(int a, const struct timespec b[2])"]
      .concat("utimensat(int a, const char *b, const struct timespec c[2], int d)");
    await preload(
      p,
      refusals.map((each) => `int ${each} { errno = EPERM; return -1; }\n`).join(""),
    );
    assertEquals((await p.remove(".cache").build()).compiled, []);
    assertEquals(await p.sh("find ../cache -name '*.bld' -mtime +1"), "");
  });
}

scenario("a daemon that a tool starts holds neither the build nor a question", async (p) => {
  p.configure("tool::fc serving\ntool::ld serving").write({
    ...MODEL,
    "../tools/serving": `
      #!/bin/sh
      (while [ -e "$0" ]; do sleep 0.2; done) &
      echo "a word from the compiler" >&2
      exec gfortran "$@"`,
  });
  const { output } = await p.build();
  assertEquals(output.match(/a word from the compiler/g)?.length, 3);
});
