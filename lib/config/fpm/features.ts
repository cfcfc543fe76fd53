// Chooses the sections of a manifest that are in force, from the features or profile asked for.

import type { Origin } from "../../base/problem.ts";
import { suggest } from "../../base/spelling.ts";
import { type ConfigReader, quoted } from "../reader.ts";
import { builtInFlags, type FpmCompiler } from "./compilers.ts";
import type { FpmManifest, Section } from "./manifest.ts";

export interface FeatureChoice {
  /** "" stands for none at all, not even `default`. */
  readonly profile?: string;
  readonly features?: readonly string[];
}

const BUILT_IN = ["debug", "release"] as const;

/** Each feature is also a profile of its own, so that a converted file can offer all of them. */
export function profileNames({ profiles, features }: FpmManifest): string[] {
  return [...new Set(["default", ...BUILT_IN, ...profiles.keys(), ...features.keys()])];
}

export function isForPlatform({ conditions }: Section, compiler: FpmCompiler): boolean {
  const system = Deno.build.os === "darwin" ? "macos" : Deno.build.os;
  return conditions.every((name) => name === system || compiler.names.includes(name));
}

/** The top level and then each feature's variants. `choice` was made at `origin`. */
export function chooseSections(
  manifest: FpmManifest,
  choice: FeatureChoice,
  compiler: FpmCompiler,
  origin: Origin,
  reader: ConfigReader,
): Section[] {
  function refuseName(kind: string, name: string, known: readonly string[], at: Origin): [] {
    const message = `the package '${manifest.name}' has no ${kind} ${quoted(name)}`;
    reader.error(at, message, ...suggest(name, known), `Choose from ${known.join(", ")}.`);
    return [];
  }

  function variantsOf(name: string, at: Origin): readonly Section[] {
    const variants = manifest.features.get(name);
    if (variants) return variants.filter((variant) => isForPlatform(variant, compiler));
    const builtIn = BUILT_IN.find((feature) => feature === name);
    if (builtIn) return [builtInSection(compiler, builtIn, { file: manifest.file })];
    return refuseName(
      "feature",
      name,
      [...new Set([...manifest.features.keys(), ...BUILT_IN])],
      at,
    );
  }

  function sectionsOfProfile(name: string): readonly Section[] {
    const profile = manifest.profiles.get(name);
    if (profile) {
      return (profile.value as readonly string[]).flatMap((feature) =>
        variantsOf(feature, profile.origin)
      );
    }
    if (name === "default" || name === "") return [];
    const known = profileNames(manifest);
    return known.includes(name)
      ? variantsOf(name, origin)
      : refuseName("profile", name, known, origin);
  }

  const { features, profile = "default" } = choice;
  if (features && choice.profile) {
    reader.error(origin, "both a profile and features are asked for", "List all the features.");
  }
  const followsDefault = BUILT_IN.some((name) => name === profile);
  const chosen = features?.flatMap((name) => variantsOf(name, origin)) ??
    (followsDefault ? ["default", profile] : [profile]).flatMap(sectionsOfProfile);
  return [manifest.top, ...new Set(chosen)];
}

function builtInSection(compiler: FpmCompiler, name: "debug" | "release", origin: Origin): Section {
  const { fortran, c = "" } = builtInFlags(compiler, name);
  const settings = Object.entries({ "flags": fortran, "c-flags": c, "cxx-flags": c })
    .map(([key, flags]) => ({ key, value: [flags], origin }));
  return { origin, conditions: [], settings, programs: [], dependencies: [] };
}
