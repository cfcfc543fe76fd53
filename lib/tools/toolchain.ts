// The tools of one build: their values for a package, their identities, and their flags' effects.

import { digestText } from "../base/digest.ts";
import type { Files } from "../base/files.ts";
import { type Mark, markOf } from "../base/mark.ts";
import { BldError, type Warn } from "../base/problem.ts";
import { looseWords, quote, splitWords, tokens } from "../base/shell.ts";
import { type ToolKey, TOOLS } from "../config/declarations.ts";
import { type Config, foldersOf, inForce, text } from "../config/model.ts";
import type { Part } from "./command.ts";
import {
  type CompilerFamily,
  FALLBACK_COMPILER,
  familyOf,
  HEADER_PATHS,
  NATIVE_FLAG,
  TOOL_VARIABLE,
} from "./compilers.ts";
import {
  type Environment,
  exportedVariables,
  PROCESSOR,
  processor,
  toolSettings,
  variableMarks,
  variableName,
} from "./environment.ts";
import { executablesOf, searchPath, which } from "./executables.ts";
import { effectsOf, type FlagEffects } from "./flags.ts";
import { NOT_PROBED, type Probe, probe, sizesAndDates } from "./probe.ts";

/** A tool with the flags that a step gives it. */
export interface ToolInfo extends FlagEffects {
  readonly family: CompilerFamily;
  readonly marks: readonly Mark[];
}

/** Whether a tool may be run just to ask what it is. A script might take that for a job. */
export type ProbePolicy = "always" | "unless a script" | "never";

interface Identity {
  readonly probe: Probe;
  readonly marks: readonly Mark[];
}

export class Toolchain {
  readonly shell: string;
  readonly environment: Environment;
  /** The variables that scripts among the tools read. */
  readonly variablesRead = new Set<string>();
  /** The answers that were used, to be remembered. */
  readonly probes = new Map<string, Probe>();
  readonly #identities = new Map<string, Identity>();
  readonly #infos = new Map<string, ToolInfo>();
  readonly #effects = new Map<string, FlagEffects>();
  readonly #env: Environment;
  readonly #tmp: string;
  #usualCompiler?: string;

  constructor(
    private readonly config: Config,
    env: Environment,
    private readonly files: Files,
    private readonly remembered: ReadonlyMap<string, Probe>,
    private readonly warn: Warn,
  ) {
    this.shell = text(config, "shell") || TOOLS.shell.default;
    this.environment = exportedVariables(config);
    this.#env = { ...env, ...this.environment };
    this.#tmp = foldersOf(config).tmp;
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
      const { probe, marks } = this.#identify(tool, cwd, policy);
      const family = familyOf(probe.version);
      const all = `${tokens(tool.text).slice(1).join(" ")} ${flags}`;
      const effects = this.effects(all, cwd, includeOption);
      const listed = (variables: string[]) =>
        variables.flatMap((each) => searchPath(this.#env, each, cwd));
      return {
        ...effects,
        family,
        includeFolders: [
          ...effects.includeFolders,
          ...probe.includeFolders,
          ...listed(HEADER_PATHS),
        ],
        libraryFolders: [
          ...effects.libraryFolders,
          ...probe.libraryFolders,
          ...listed(["LIBRARY_PATH"]),
        ],
        keepsPaths: effects.keepsPaths || this.effects(probe.options).keepsPaths,
        marks: [
          ...marks,
          // System headers are not scanned, so a new search path could change them unseen.
          ...family.reportsHeaders ? variableMarks(this.#env, HEADER_PATHS) : [],
          ...NATIVE_FLAG.test(all) ? [markOf(processor(), PROCESSOR)] : [],
        ],
      };
    });
  }

  #identify(tool: Part, cwd: string, policy: ProbePolicy): Identity {
    const words = looseWords(tool.text);
    const base = words.some((word) => /^[^-/].*\//.test(word)) ? cwd : this.#tmp;
    return this.#identities.getOrInsertComputed(`${base}\0${tool.text}\0${policy}`, () => {
      const { missing, paths, hasScript, variables } = executablesOf(
        words,
        base,
        this.#env,
        this.files,
      );
      if (missing !== undefined) throw this.#missing(tool, missing);
      const contents = paths.map((path) => this.files.digest(path)).join();
      const steering = Object.keys(this.#env).filter((name) => TOOL_VARIABLE.test(name));
      const marks = variableMarks(this.#env, new Set([...steering, ...variables]));
      for (const name of variables) this.variablesRead.add(name);
      const asked = policy === "always" || policy === "unless a script" && !hasScript;
      const probe = asked ? this.#probe(tool.text, base, [contents, ...marks].join()) : NOT_PROBED;
      const digest = digestText(
        [contents, probe.version, probe.options, probe.sizeAndDate].join("\0"),
      );
      return { probe, marks: [markOf(digest, `the tool ${tool.text}`), ...marks] };
    });
  }

  #probe(tool: string, cwd: string, identity: string): Probe {
    const key = digestText([tool, identity, toolSettings(this.#env), Deno.hostname()].join("\0"));
    return this.probes.getOrInsertComputed(key, () => {
      const known = this.remembered.get(key);
      if (known?.version && known.sizeAndDate === sizesAndDates(known.backEnds, this.files)) {
        return known;
      }
      return probe(tool, { shell: this.shell, cwd, env: this.#env, files: this.files });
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
    const label = tool.setBy?.label ?? (key ? TOOLS[key].label : "tool::geninterface");
    const where = program.includes("/") ? "is not an executable file" : "is not on PATH";
    const message = program ? `the program '${program}' (${label}) ${where}` : `${label} is blank`;
    const notes = [`Install it or load its module, or set ${label} to another program.`];
    return new BldError([{ message, origin, notes }]);
  }

  #fortranCompiler(): string {
    if (this.#usualCompiler) return this.#usualCompiler;
    const usual = TOOLS.fc.default;
    if (which(usual, this.#tmp, this.#env, this.files)) return this.#usualCompiler = usual;
    const message = `tool::fc is not set and there is no ${usual}: taking ${FALLBACK_COMPILER}`;
    this.warn({ message });
    return this.#usualCompiler = FALLBACK_COMPILER;
  }
}
