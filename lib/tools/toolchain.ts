// The tools of one build: their values for a package, their identities, and their flags' effects.

import { digestText } from "../base/digest.ts";
import type { Files } from "../base/files.ts";
import type { Mark } from "../base/mark.ts";
import type { Memo } from "../base/memory/memo.ts";
import { BldError, type Warn } from "../base/problem.ts";
import { looseWords, quote, splitWords, tokens } from "../base/shell.ts";
import { dialectOf, settingName } from "../config/advice.ts";
import { type ToolKey, TOOLS } from "../config/declarations.ts";
import { type Config, foldersOf, inForce, isNative, text } from "../config/model.ts";
import type { Part } from "./command.ts";
import { FALLBACK_COMPILER } from "./compilers.ts";
import {
  digestSurroundings,
  type Environment,
  environmentMark,
  exportedVariables,
  generatorEnvironmentMark,
  relianceDigest,
  variableName,
  withAssignments,
} from "./environment.ts";
import { findExecutables, searchPath, which } from "./executables.ts";
import { type FlagEffects, readFlags } from "./flags.ts";
import { chooseLinker, type LinkContents, readLinkerWish } from "./linker_choice.ts";
import { identify, type Identity, type ToolRole } from "./probes/identity.ts";
import { Probes } from "./probes/memory.ts";
import { findChangedTools, type ToolSummary } from "./recheck.ts";
import { describeTool, type ToolInfo } from "./tool_info.ts";

export type { ToolInfo };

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
  #changed?: Promise<readonly Mark[]>;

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
    this.#probes = new Probes(memo, digestText(digestSurroundings(env)));
    this.#environmentMark = environmentMark(env);
  }

  /** Whether a file of a tool has changed during this build. Wrappers are not asked. */
  hasChanged(): boolean {
    const parts = new Set(this.#identities.values().flatMap(({ parts }) => parts));
    return parts.values().some((path) => this.files.hasChanged(path));
  }

  /** The marks of the tools that have changed during this build. Call it when all have been run. */
  findChanged(): Promise<readonly Mark[]> {
    return this.#changed ??= findChangedTools(this.summary(), this.env, this.files);
  }

  /** What is needed to tell later whether the tools that have been used so far have changed. */
  summary(): ToolSummary {
    const tools = [...this.#identities.values()]
      .map(({ marks: [mark], parts, driver: { check } }) => ({ mark, parts, check }));
    return {
      tools,
      exported: this.environment,
      surroundings: digestSurroundings(this.env),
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
    return { name: `${name}_DEFINED`, text: tokens(keys).map((word) => prefix + word).join(" ") };
  }

  effects(flags: string, cwd = this.#tmp, includeOption?: ToolKey): FlagEffects {
    const option = includeOption && splitWords(text(this.config, includeOption))?.at(-1);
    return this.#effects.getOrInsertComputed(
      `${cwd}\0${option}\0${flags}`,
      () => readFlags(flags, cwd, this.files, option),
    );
  }

  /** What running `tool` with `flags` in `cwd` involves. It is an error if the tool is missing. */
  info(tool: Part, flags: string, cwd: string, role: ToolRole, includeOption?: ToolKey): ToolInfo {
    return this.#infos.getOrInsertComputed(`${tool.text}\0${role}\0${cwd}\0${flags}`, () => {
      const identity = this.#identify(tool, cwd, role);
      const ownFlags = tokens(tool.text).slice(1).join(" ");
      const use = {
        call: { tool: tool.text, shell: this.shell, cwd },
        env: this.#envFor(tool),
        identity,
        flags,
        own: this.effects(ownFlags, cwd),
        given: this.effects(`${ownFlags} ${flags}`, cwd, includeOption),
        environmentMark: identity.isOpaque ? this.#environmentMark : undefined,
      };
      const info = describeTool(use, this.files, this.#probes);
      this.#reliance.isNative ||= info.isNative;
      this.#reliance.hasOpaqueTool ||= identity.isOpaque;
      return info;
    });
  }

  /** The flags by which `tool`, given `flags` too, runs the linker that the user has asked for. */
  linkerFlags(tool: Part, flags: string, cwd: string, contents: () => LinkContents): string[] {
    const wish = readLinkerWish(this.config, this.env);
    if (wish.name === "usual") return [];
    const call = { tool: tool.text, shell: this.shell, cwd };
    const info = this.info(tool, flags, cwd, "linker");
    const driver = { call, flags, info, files: this.files, probes: this.#probes };
    return chooseLinker(wish, driver, contents());
  }

  /**
   * What counts for a command that makes sources. It cannot be asked what it reads, so the whole
   * environment does. `named` are the files and folders among its words and on its search paths.
   */
  generatorInfo(tool: Part, cwd: string): GeneratorInfo {
    const env = this.#envFor(tool);
    const { marks } = this.#identify(tool, cwd, "other");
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

  #identify(tool: Part, cwd: string, role: ToolRole): Identity {
    const { shell, files } = this;
    const words = looseWords(tool.text);
    // The working folder matters only to a value that has a relative path in it.
    const base = words.some((word) => /^[^-/].*\//.test(word)) ? cwd : this.#tmp;
    return this.#identities.getOrInsertComputed(`${base}\0${tool.text}\0${role}`, () => {
      const env = this.#envFor(tool);
      const named = findExecutables(words, base, env, files);
      if (named.missing !== undefined) throw this.#missingError(tool, named.missing);
      const asked = {
        call: { tool: tool.text, shell, cwd: base },
        env,
        files,
        named,
        language: /^c/i.test(tool.name ?? "") ? "c" : "fortran",
      } as const;
      return identify(asked, role, this.#probes);
    });
  }

  #missingError(tool: Part, program: string): BldError {
    const key = (Object.keys(TOOLS) as ToolKey[]).find((candidate) =>
      variableName(candidate) === tool.name?.split("__")[0]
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
