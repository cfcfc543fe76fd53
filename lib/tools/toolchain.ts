// The tools of one build: their values for a package, their identities, and their flags' effects.

import { digestText } from "../base/digest.ts";
import type { Files } from "../base/files.ts";
import { type Mark, markOf } from "../base/mark.ts";
import type { Memo } from "../base/memo.ts";
import { BldError, type Warn } from "../base/problem.ts";
import { looseWords, quote, splitWords, tokens } from "../base/shell.ts";
import { dialectOf, settingName } from "../config/advice.ts";
import { type ToolKey, TOOLS } from "../config/declarations.ts";
import { type Config, foldersOf, inForce, isNative, text } from "../config/model.ts";
import type { Part } from "./command.ts";
import {
  type CompilerFamily,
  FALLBACK_COMPILER,
  familyOf,
  HEADER_PATHS,
  NATIVE_FLAG,
} from "./compilers.ts";
import {
  type Environment,
  environmentMark,
  exportedVariables,
  generatorEnvironmentMark,
  PROCESSOR,
  processor,
  relianceDigest,
  surroundingsOf,
  variableMarks,
  variableName,
  withAssignments,
} from "./environment.ts";
import { findExecutables, searchPath, which } from "./executables.ts";
import { effectsOf, type FlagEffects, foldersAfter, withLinkFlags } from "./flags.ts";
import { chooseLinker, type LinkContents, type Linker, linkerWish } from "./linker_choice.ts";
import { Probes } from "./probe.ts";
import { additionsOf } from "./probes/driver.ts";
import { identify, type Identity } from "./probes/identity.ts";
import { askLinker, findLinkerFault, type TrialLink } from "./probes/linker.ts";
import { findChangedTools, type ToolSummary } from "./recheck.ts";

/**
 * Whether a tool may be run just to ask what it is. A script might take that for a job, so under
 * "unless a script" one is asked only for its version, until that shows a compiler or linker.
 */
export type ProbePolicy = "always" | "unless a script" | "never";

/** A tool with the flags that a step gives it, and those that its wrappers add. */
export interface ToolInfo extends FlagEffects {
  readonly family: CompilerFamily;
  readonly marks: readonly Mark[];
  /** What also counts when it links. */
  readonly linkMarks: readonly Mark[];
  /** The command of the compiler proper for a `.F90` or `.c` file with no flags, if the tool shows it. */
  readonly addedWords: readonly string[];
  /** The command by which it links such a file, if it shows it. */
  readonly linkWords: readonly string[];
  /** The folders that its value or a wrapper has it search before the build's own. */
  readonly earlyFolders: readonly string[];
  /** The environment that it runs in. */
  readonly env: Environment;
  /**
   * The paths that it tries when it links, found or not; none if it does not say. `found` holds what
   * the flags are known to name, of which the build has yet to make those that are `planned`.
   */
  linkerPaths(
    known: Pick<TrialLink, "folders" | "planned"> & { found: readonly string[] },
  ): readonly string[];
}

export interface GeneratorInfo {
  readonly marks: readonly Mark[];
  readonly named: readonly string[];
}

export class Toolchain {
  readonly shell: string;
  readonly environment: Environment;
  readonly #reliance = { hasOpaqueTool: false, hasGenerator: false, isNative: false };
  readonly #probes: Probes;
  readonly #environmentMark: Mark;
  readonly #identities = new Map<string, Identity>();
  readonly #infos = new Map<string, ToolInfo>();
  readonly #effects = new Map<string, FlagEffects>();
  readonly #env: Environment;
  readonly #tmp: string;
  #usualCompiler?: string;
  #changed?: readonly Mark[];

  constructor(
    private readonly config: Config,
    readonly env: Environment,
    private readonly files: Files,
    memo: Memo,
    private readonly warn: Warn,
  ) {
    this.shell = text(config, "shell") || TOOLS.shell.default;
    this.environment = exportedVariables(config);
    this.#env = { ...env, ...this.environment };
    this.#tmp = foldersOf(config).tmp;
    this.#probes = new Probes(memo, digestText(surroundingsOf(env)));
    this.#environmentMark = environmentMark(env);
  }

  /** Whether a file of a tool has changed during this build. Wrappers are not asked. */
  hasChanged(): boolean {
    const parts = new Set(this.#identities.values().flatMap(({ parts }) => parts));
    return parts.values().some((path) => this.files.hasChanged(path));
  }

  /** The marks of the tools that have changed during this build. Call it when all have been run. */
  findChanged(): readonly Mark[] {
    return this.#changed ??= findChangedTools(this.summary(), this.env, this.files);
  }

  /** What is needed to tell later whether the tools that have been used so far have changed. */
  summary(): ToolSummary {
    const tools = [...this.#identities.values()]
      .map(({ marks: [mark], parts, driver: { check } }) => ({ mark, parts, check }));
    return {
      tools,
      exported: this.environment,
      surroundings: surroundingsOf(this.env),
      reliance: { ...this.#reliance },
      relianceDigest: relianceDigest(this.#reliance, this.env),
    };
  }

  /** A tool's value for a package or file, named as a make variable would be. */
  part(key: ToolKey, within: readonly string[] = [""]): Part {
    const entry = inForce(this.config, key, within);
    const name = variableName(key) + (entry?.scope ? `__${entry.scope.replaceAll("/", "__")}` : "");
    const usual = key === "fc" && !entry ? this.#fortranCompiler() : TOOLS[key].default;
    return { name, text: String(entry?.value ?? usual) };
  }

  /** Each value behind an option such as `-I`, with nothing between the two. */
  prefixed(option: ToolKey, values: readonly string[]): string {
    const prefix = text(this.config, option);
    return values.map((value) => prefix + quote(value)).join(" ");
  }

  /** The keys in force, each behind the option that defines a macro. */
  keys(key: "fppkeys" | "cppkeys", option: ToolKey, within: readonly string[]): Part {
    const { name, text: keys } = this.part(key, within);
    const prefix = text(this.config, option);
    return { name: `${name}_DEFINED`, text: tokens(keys).map((each) => prefix + each).join(" ") };
  }

  effects(flags: string, cwd = this.#tmp, includeOption?: ToolKey): FlagEffects {
    const option = includeOption && splitWords(text(this.config, includeOption))?.at(-1);
    return this.#effects.getOrInsertComputed(
      `${cwd}\0${option}\0${flags}`,
      () => effectsOf(flags, cwd, this.files, option),
    );
  }

  /** What running `tool` with `flags` in `cwd` involves. It is an error if the tool is missing. */
  info(
    tool: Part,
    flags: string,
    cwd: string,
    policy: ProbePolicy,
    includeOption?: ToolKey,
  ): ToolInfo {
    return this.#infos.getOrInsertComputed(`${tool.text}\0${policy}\0${cwd}\0${flags}`, () => {
      const { shell, files } = this;
      const env = this.#envFor(tool);
      const { driver, marks, linkMarks, isOpaque } = this.#identify(tool, cwd, env, policy);
      const family = familyOf(driver.version);
      const ownFlags = tokens(tool.text).slice(1).join(" ");
      const given = this.effects(`${ownFlags} ${flags}`, cwd, includeOption);
      const added = additionsOf(driver, cwd, files);
      const headerPaths = driver.headerPaths ?? env;
      const native = driver.native || NATIVE_FLAG.test(given.words.join(" "));
      this.#reliance.isNative ||= native;
      this.#reliance.hasOpaqueTool ||= isOpaque;
      return {
        ...given,
        family,
        addedWords: added.words,
        linkWords: driver.link,
        env,
        earlyFolders: added.earlyFolders ??
          foldersAfter("-I", this.effects(ownFlags, cwd).words, cwd),
        includeFolders: [
          ...given.includeFolders,
          ...added.includeFolders,
          ...HEADER_PATHS.flatMap((name) => searchPath(headerPaths, name, cwd)),
        ],
        libraryFolders: [
          ...given.libraryFolders,
          ...added.libraryFolders,
          ...searchPath(env, "LIBRARY_PATH", cwd),
        ],
        forcedIncludes: [...new Set([...added.forcedIncludes, ...given.forcedIncludes])],
        moduleFolder: given.moduleFolder ?? added.moduleFolder,
        macros: given.macros.union(added.macros),
        keepsPaths: given.keepsPaths || added.keepsPaths,
        sideEffects: given.sideEffects || added.sideEffects,
        marks: [
          ...marks,
          ...isOpaque ? [this.#environmentMark] : [],
          // System headers are not scanned, so a new search path could change them unseen.
          ...family.reportsHeaders ? variableMarks(headerPaths, HEADER_PATHS) : [],
          ...native ? [markOf(processor(), PROCESSOR)] : [],
        ],
        linkMarks,
        linkerPaths: ({ folders, planned, found }) => {
          if (!driver.version) return [];
          const words = [...given.words, ...driver.link];
          const call = { tool: tool.text, shell, cwd };
          const trial = { call, env, files, family, flags, words };
          return this.#probes.answer(
            [cwd, ...marks, ...linkMarks, ...words, ...folders, ...planned, ...found],
            () => {
              const paths = askLinker({ ...trial, folders, planned });
              return { answer: paths, watched: paths };
            },
          );
        },
      };
    });
  }

  /** The flags by which `tool`, given `flags` too, runs the linker that the user has asked for. */
  linkerFlags(tool: Part, flags: string, cwd: string, contents: () => LinkContents): string[] {
    const wish = linkerWish(this.config, this.env);
    if (wish.name === "usual") return [];
    const { shell, files } = this;
    const info = this.info(tool, flags, cwd, "unless a script");
    const { env, family, marks, linkMarks } = info;
    const words = [...info.words, ...info.linkWords];
    // Any of the libraries may be one that the build has yet to make, so empty ones stand in for all.
    const planned = [
      ...info.libraries.map((name) => name.startsWith(":") ? name.slice(1) : `lib${name}.a`),
      ...info.paths.filter((path) => /\.(a|o|so|dylib)$/.test(path)),
    ];
    const tryLinker = ({ name, banner }: Linker, more: readonly string[]) => {
      const program = which(`ld.${name}`, cwd, env, files) ?? "";
      const call = { tool: tool.text, shell, cwd };
      const trial = { call, env, files, family, words, planned, folders: [] };
      return this.#probes.answer([program, cwd, ...marks, ...linkMarks, ...words, ...more], () => {
        const whole = { ...trial, flags: withLinkFlags(flags, more) };
        return { answer: findLinkerFault(whole, banner), watched: program ? [program] : [] };
      });
    };
    return chooseLinker(wish, { tool: tool.text, family, words, tryLinker }, contents());
  }

  /**
   * What counts for a command that makes sources. It cannot be asked what it reads, so the whole
   * environment does. `named` are the files and folders among its words and on its search paths.
   */
  generatorInfo(tool: Part, cwd: string): GeneratorInfo {
    const env = this.#envFor(tool);
    const { marks } = this.#identify(tool, cwd, env, "never");
    const searched = ["M4PATH", "PYTHONPATH"].flatMap((name) => searchPath(env, name, cwd));
    const { paths, includeFolders } = this.effects(tool.text, cwd);
    this.#reliance.hasGenerator = true;
    return {
      marks: [...marks, generatorEnvironmentMark(env)],
      named: [...includeFolders, ...searched, ...paths],
    };
  }

  #envFor(tool: Part): Environment {
    return withAssignments(this.#env, looseWords(tool.text));
  }

  #identify(tool: Part, cwd: string, env: Environment, policy: ProbePolicy): Identity {
    const { shell, files } = this;
    const words = looseWords(tool.text);
    const base = words.some((word) => /^[^-/].*\//.test(word)) ? cwd : this.#tmp;
    return this.#identities.getOrInsertComputed(`${base}\0${tool.text}\0${policy}`, () => {
      const named = findExecutables(words, base, env, files);
      if (named.missing !== undefined) throw this.#missing(tool, named.missing);
      const asked = {
        call: { tool: tool.text, shell, cwd: base },
        env,
        files,
        named,
        language: /^c/i.test(tool.name ?? "") ? "c" : "fortran",
        mayBeAnyScript: policy === "unless a script" && named.hasScript,
      } as const;
      return identify(asked, policy === "never" ? undefined : this.#probes);
    });
  }

  #missing(tool: Part, program: string): BldError {
    const key = (Object.keys(TOOLS) as ToolKey[]).find((each) =>
      variableName(each) === tool.name?.split("__")[0]
    );
    const origin = tool.setBy?.origin ??
      this.config.entries.findLast((entry) =>
        entry.key === (key ?? "genInterface") && entry.value === tool.text
      )?.origin;
    const label = tool.setBy?.label ?? settingName(dialectOf(this.config), key ?? "genInterface");
    const where = program.includes("/") ? "is not an executable file" : "is not on PATH";
    const message = program ? `the program '${program}' (${label}) ${where}` : `${label} is blank`;
    const notes = [`Install it or load its module, or set ${label} to another program.`];
    return new BldError([{ message, origin, notes }]);
  }

  #fortranCompiler(): string {
    if (isNative(this.config)) return FALLBACK_COMPILER;
    if (this.#usualCompiler) return this.#usualCompiler;
    const usual = TOOLS.fc.default;
    if (which(usual, this.#tmp, this.#env, this.files)) return this.#usualCompiler = usual;
    const setting = settingName(dialectOf(this.config), "fc");
    const message = `${setting} is not set and there is no ${usual}: taking ${FALLBACK_COMPILER}`;
    this.warn({ message });
    return this.#usualCompiler = FALLBACK_COMPILER;
  }
}
