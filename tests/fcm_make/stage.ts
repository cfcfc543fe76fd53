// A throw-away project with an `fcm-make.cfg`, and the real `bld make` run on it.

import { assertEquals, assertMatch, assertNotEquals } from "../deps.ts";
import { Project } from "../project.ts";

export class MakeProject extends Project {
  constructor() {
    super();
    this.remove("bld.cfg").remove("preamble.cfg");
    this.env.FCM_CONF_PATH = `${this.root}/site`;
    this.write({ "site/make.cfg": "build.prop{fc} = spy gfortran\nbuild.prop{cc} = spy gcc" });
  }

  /** Runs a make that must succeed. */
  async make(...args) {
    const ran = await this.bld("make", ...args);
    assertEquals(ran.code, 0, ran.output);
    return ran;
  }

  /** Runs a make that must fail, and say `expected`. */
  async failMake(expected, ...args) {
    const ran = await this.bld("make", ...args);
    assertNotEquals(ran.code, 0, ran.output);
    assertMatch(ran.output, expected);
    return ran;
  }

  /** The files below a folder. */
  files(folder) {
    return this.sh(`cd '${folder}' && find . -type f | cut -c3- | LC_ALL=C sort`);
  }
}

export function making(name, body) {
  Deno.test(name, async (t) => {
    using project = new MakeProject();
    await body(project, t);
  });
}
