// What a tool reads for one source, and what must be known to work that out.

import type { Origin, Problem } from "../../base/problem.ts";
import type { Facts, Include } from "../../scan/facts.ts";
import type { Source } from "../../sources/discover.ts";
import type { ToolInfo } from "../../tools/toolchain.ts";
import type { HeaderFile } from "../headers.ts";
import type { Step, Unresolved } from "../plan.ts";
import type { Project } from "../project.ts";
import type { FileFacts, ScanMode } from "../scanner.ts";
import type { Search } from "./search.ts";

export interface IncludeContext {
  readonly project: Project;
  readonly search: Search;
  /** The files that the build can put into `inc`, by name. */
  readonly headers: ReadonlyMap<string, HeaderFile>;
}

export interface ToolRun {
  readonly source: Source;
  /** The source, or its pre-processed form. */
  readonly input: string;
  readonly mode: ScanMode;
  readonly info: ToolInfo;
  readonly cwd: string;
}

/** A source as its compiler says that it is after pre-processing. */
export interface CompiledText {
  readonly facts: Facts;
  /** The files that went into it, and that macros named. */
  readonly computed: readonly Include[];
}

export interface SourceInputs {
  /** The file to give the tool. */
  readonly path: string;
  /** The folders to tell it of before the user's flags. */
  readonly folders: readonly string[];
  /** Those to tell it of after the flags. */
  readonly lateFolders: readonly string[];
  readonly inputs: readonly string[];
  /** The steps that put inputs in place. */
  readonly steps: readonly Step[];
  /** The source and the files that it includes, each with its facts. */
  readonly texts: readonly ReadText[];
  readonly uses: readonly SourceReference[];
  /** The modules that it names only in branches that the compiler will not take. */
  readonly deadUses: readonly string[];
  /** The objects that its comments say it needs when linked. */
  readonly needs: readonly string[];
  /** Those that it may need: it includes their interfaces, or names them in a doubtful branch. */
  readonly guessedNeeds: readonly string[];
  readonly unresolved: readonly Unresolved[];
  readonly computedInclude: boolean;
  readonly warnings: readonly Problem[];
}

export interface SourceReference {
  readonly name: string;
  readonly origin: Origin;
  readonly guards: readonly string[];
}

export interface ReadText {
  /** The name by which it is included; "" for the source. */
  readonly name: string;
  /** Where the tool reads it. */
  readonly file: string;
  /** Where its text comes from. */
  readonly shown: string;
  readonly facts: FileFacts;
  readonly guards: readonly string[];
  /** False where the compiler has said what is left of the text, so that only its answer counts. */
  readonly live: boolean;
}
