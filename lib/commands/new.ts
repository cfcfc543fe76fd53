// `bld new`: starts a project of a library, a program and a test, which all run at once.

import { attempt, withParentFolder } from "../base/disk.ts";
import { basename, resolve, shorten } from "../base/path.ts";
import { quote } from "../base/shell.ts";
import { exists } from "../config/paths.ts";
import { print, visible } from "../report/style.ts";
import { usageError } from "./arguments.ts";
import type { Run } from "./command.ts";
import { writeConfig } from "./init.ts";

/** A Fortran name has at most 63 characters, and those of the programs add five to the project's. */
const NAME = /^[a-z][\w-]{0,57}$/i;
/** A program of such a name could not be told from the group of targets, or from `-t clean`. */
const RESERVED = /^(all|apps|examples|tests|library|clean)$/;

/** The names that the first sources use, and that their module therefore cannot have. */
const IN_SOURCES = /^(mean|x|sum|size|abs)$/i;

export const run: Run = async (invocation) => {
  const { operands: [where], cwd, stdout } = invocation;
  const folder = resolve(cwd, where);
  const name = basename(folder);
  refuseOccupied(folder);
  if (RESERVED.test(name)) {
    throw usageError(`'${name}' has a meaning of its own as a target`, "Choose another name.");
  }
  if (!NAME.test(name)) {
    throw usageError(
      `'${name}' cannot name a Fortran module`,
      "Start with a letter, and use at most 58 letters, digits, hyphens and underscores.",
    );
  }

  for (const [file, text] of Object.entries(firstSources(name))) {
    const path = resolve(folder, file);
    withParentFolder(path, () => Deno.writeTextFileSync(path, text, { createNew: true }));
  }
  const { file } = await writeConfig(invocation, folder, "");
  const enter = folder === cwd ? "" : `cd ${quote(shorten(cwd, folder))} && `;
  print(stdout, `Wrote ${visible(shorten(cwd, file))}, a library, a program and a test.\n`);
  print(stdout, `Try: ${visible(enter)}bld run && bld test\n`);
  return 0;
};

/** A fresh clone of an empty repository has only hidden files, and counts as empty. */
function refuseOccupied(folder: string): void {
  const entries = attempt(() => [...Deno.readDirSync(folder)]);
  if (!exists(folder) || entries?.every(({ name }) => name.startsWith("."))) return;
  throw usageError(
    `${folder} is there already, and is not an empty folder`,
    "Choose another name, or write a configuration for its sources with 'bld init'.",
  );
}

function firstSources(name: string): Record<string, string> {
  const plain = name.replaceAll("-", "_");
  const module = IN_SOURCES.test(plain) ? `${plain}_lib` : plain;
  return {
    [`src/${name}.f90`]: `module ${module}
  implicit none
  private
  public :: mean

contains

  !> The arithmetic mean of at least one value.
  pure real function mean(x)
    real, intent(in) :: x(:)
    mean = sum(x) / size(x)
  end function

end module
`,
    [`app/${name}.f90`]: `program ${module}_main
  use ${module}
  implicit none
  print '(a, f0.1)', "The mean of 1, 2 and 6 is ", mean([1.0, 2.0, 6.0])
end program
`,
    [`test/${name}_test.f90`]: `! A test passes if it ends with status 0.
program ${module}_test
  use ${module}
  implicit none
  if (abs(mean([2.0, 4.0]) - 3) > 1e-6) then
    error stop "the mean of 2 and 4 should be 3"
  end if
end program
`,
  };
}
