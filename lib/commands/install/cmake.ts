// The package files, by which CMake's `find_package` finds the installed libraries.

import { basename, relative } from "../../base/path.ts";
import { joinWords } from "../../base/shell.ts";
import { type Config, text } from "../../config/model.ts";
import { sharedNames } from "../../plan/candidates.ts";
import { type FlagWords, FOLDER_OR_MACRO } from "../../tools/libraries/options.ts";
import type { InstallFolders } from "./destination.ts";
import type { InstalledLibrary } from "./libraries.ts";

interface TextFile {
  /** Its path from the prefix. */
  readonly place: string;
  readonly text: string;
}

const HEADING = "# Written by bld install.";

/** A package for each library, and one for all of them if the project's name is none of theirs. */
export function cmakeFiles(
  config: Config,
  libraries: readonly InstalledLibrary[],
  destination: InstallFolders,
): TextFile[] {
  const packages = new Map(
    libraries.map((library) => [library.name, libraryPackage(config, library, destination)]),
  );
  const project = text(config, "name");
  const names = [...packages.keys()];
  const isTaken = names.some((name) => name.toLowerCase() === project.toLowerCase());
  if (project && names.length > 0 && !isTaken) {
    packages.set(project, projectPackage(project, names));
  }

  const version = /^v?(\d+(?:\.\d+){0,3})/.exec(text(config, "version"))?.[1];
  return [...packages].flatMap(([name, lines]) => {
    const start = `${destination.lib}/cmake/${configStem(name)}`;
    const file = (place: string, body: readonly string[]) => ({
      place,
      text: [HEADING, ...body, ""].join("\n"),
    });
    return [
      file(`${start}.cmake`, lines),
      ...version ? [file(`${start}-version.cmake`, versionCheck(version))] : [],
    ];
  });
}

/** A file with a name in lower case is found however the user spells the package. */
function configStem(name: string): string {
  return `${name}/${name.toLowerCase()}-config`;
}

/** A target's name may hold only some characters. */
function targetName(pkg: string, member = pkg): string {
  return [pkg, member].map((name) => name.replace(/[^\w.+-]/g, "_")).join("::");
}

function includeLine(name: string): string {
  return `include("\${CMAKE_CURRENT_LIST_DIR}/../${escape(configStem(name))}.cmake")`;
}

/** `NAME::NAME` is the shared library if there is one. `NAME::static` is the static one. */
function libraryPackage(
  config: Config,
  { name, archive, shared, siblings, requirements, moduleFolders }: InstalledLibrary,
  { prefix, lib, include }: InstallFolders,
): string[] {
  const inPrefix = (place: string) => `\${_bld_prefix}/${escape(place)}`;
  const way = relative(`${prefix}/${lib}/cmake/${name}`, prefix);
  const isFolder = ([first]: FlagWords) => first.startsWith("-I");
  const folders = [
    ...new Set([...moduleFolders.slice(0, 1), include].map(inPrefix)),
    ...requirements.compile.filter(isFolder).map((words) => escape(words.join("").slice(2))),
  ];
  const options = requirements.compile.filter((words) => !isFolder(words)).map(asCompileOption);
  const define = (target: string, kind: string, properties: Record<string, readonly string[]>) => [
    `add_library(${target} ${kind} IMPORTED)`,
    `set_target_properties(${target} PROPERTIES`,
    ...Object.entries(properties).filter(([, values]) => values.length > 0)
      .map(([property, values]) => `  ${property} "${values.join(";")}"`),
    ")",
  ];
  const forUsers = {
    INTERFACE_INCLUDE_DIRECTORIES: ["${_bld_folders}"],
    INTERFACE_COMPILE_OPTIONS: options,
  };

  const own = targetName(name);
  const targets: string[] = [];
  if (archive) {
    targets.push(...define(targetName(name, "static"), "STATIC", {
      IMPORTED_LOCATION: [inPrefix(`${lib}/${basename(archive)}`)],
      ...forUsers,
      INTERFACE_LINK_LIBRARIES: [
        ...siblings.map((sibling) =>
          `$<IF:$<TARGET_EXISTS:${targetName(sibling, "static")}>,` +
          `${targetName(sibling, "static")},${targetName(sibling)}>`
        ),
        ...[...requirements.link, ...requirements.runtime].map(asLinkItem),
      ],
    }));
  }
  if (shared) {
    const file = basename(shared.path);
    const { soname } = shared.isReadyMade ? { soname: file } : sharedNames(config, file);
    targets.push(...define(own, "SHARED", {
      IMPORTED_LOCATION: [inPrefix(`${lib}/${soname}`)],
      IMPORTED_SONAME: [escape(Deno.build.os === "darwin" ? `@rpath/${soname}` : soname)],
      ...forUsers,
      INTERFACE_LINK_LIBRARIES: [
        ...siblings.map((sibling) => targetName(sibling)),
        ...requirements.link.map(asLinkItem),
      ],
    }));
  } else {
    const links = [targetName(name, "static")];
    targets.push(...define(own, "INTERFACE", { INTERFACE_LINK_LIBRARIES: links }));
  }

  // CMake refuses a folder that does not exist. The siblings come last, as they may need this one.
  return [
    `if(TARGET ${own})`,
    "  return()",
    "endif()",
    `get_filename_component(_bld_prefix "\${CMAKE_CURRENT_LIST_DIR}/${way}" ABSOLUTE)`,
    "set(_bld_folders)",
    `foreach(_bld_folder ${folders.map((folder) => `"${folder}"`).join(" ")})`,
    '  if(IS_DIRECTORY "${_bld_folder}")',
    '    list(APPEND _bld_folders "${_bld_folder}")',
    "  endif()",
    "endforeach()",
    ...targets,
    "unset(_bld_prefix)",
    "unset(_bld_folders)",
    ...siblings.map(includeLine),
  ];
}

/** `PROJECT::PROJECT` stands for all the libraries, and `PROJECT::NAME` for each. */
function projectPackage(project: string, names: readonly string[]): string[] {
  const standFor = (target: string, libraries: readonly string[]) => [
    `add_library(${target} INTERFACE IMPORTED)`,
    `set_target_properties(${target} PROPERTIES INTERFACE_LINK_LIBRARIES ` +
    `"${libraries.map((name) => targetName(name)).join(";")}")`,
  ];
  return [
    `if(TARGET ${targetName(project)})`,
    "  return()",
    "endif()",
    ...names.map(includeLine),
    ...names.flatMap((name) => standFor(targetName(project, name), [name])),
    ...standFor(targetName(project), names),
  ];
}

/** A version serves for an older one of the same major number, as its soname says. */
function versionCheck(version: string): string[] {
  const [major] = version.split(".");
  return [
    `set(PACKAGE_VERSION "${version}")`,
    "set(PACKAGE_VERSION_COMPATIBLE FALSE)",
    "if(PACKAGE_VERSION VERSION_LESS PACKAGE_FIND_VERSION)",
    "  return()",
    "elseif(PACKAGE_FIND_VERSION_RANGE)",
    "  if(PACKAGE_VERSION VERSION_LESS PACKAGE_FIND_VERSION_MAX OR",
    "      (PACKAGE_VERSION VERSION_EQUAL PACKAGE_FIND_VERSION_MAX AND",
    '        PACKAGE_FIND_VERSION_RANGE_MAX STREQUAL "INCLUDE"))',
    "    set(PACKAGE_VERSION_COMPATIBLE TRUE)",
    "  endif()",
    `elseif(NOT PACKAGE_FIND_VERSION_COUNT OR PACKAGE_FIND_VERSION_MAJOR EQUAL ${major})`,
    "  set(PACKAGE_VERSION_COMPATIBLE TRUE)",
    "endif()",
    "if(PACKAGE_VERSION VERSION_EQUAL PACKAGE_FIND_VERSION)",
    "  set(PACKAGE_VERSION_EXACT TRUE)",
    "endif()",
  ];
}

/** A flag that is no macro is one compiler's own, and those that matter are Fortran's. */
function asCompileOption(words: FlagWords): string {
  const option = escape(words.length > 1 ? `SHELL:${joinWords(words)}` : words[0]);
  if (FOLDER_OR_MACRO.test(words[0])) return option;
  return `$<$<COMPILE_LANGUAGE:Fortran>:${option.replaceAll(">", "$<ANGLE-R>")}>`;
}

/** CMake quotes a path by itself, and puts an option on the command line as it stands. */
function asLinkItem(words: FlagWords): string {
  return escape(words[0].startsWith("-") ? joinWords(words) : words[0]);
}

/** Text for a place between double quotes, as one item of a list. */
function escape(text: string): string {
  return text.replace(/[\\"$;]/g, "\\$&");
}
