// The types of a `bld.config.ts`, for those who import them from the library.

import type { Config, ConfigFunction } from "./typed/bld.d.ts";

export type {
  Command,
  Config as UserConfig,
  ConfigContext,
  ConfigFunction,
  Dependency,
  DependencyKind,
  FileTypeFlag,
  PackageConfig,
  ProgramConfig,
  ToolOptions,
} from "./typed/bld.d.ts";

/**
 * Returns `config` as it is, having given it a type for the editor and for `deno check`.
 *
 * @example
 * ```ts
 * export default defineConfig(({ profile }) => ({
 *   fc: "gfortran",
 *   fflags: profile === "debug" ? ["-O0", "-g"] : ["-O2"],
 * }));
 * ```
 */
export function defineConfig(config: ConfigFunction): ConfigFunction;
/** Returns `config` as it is, having given it a type for the editor and for `deno check`. */
export function defineConfig(config: Config): Config;
export function defineConfig(config: Config | ConfigFunction): Config | ConfigFunction {
  return config;
}
