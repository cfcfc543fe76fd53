// Which of the tree's headers the users of its libraries get, and under which paths.

import { dirname, isInside, relative } from "../../base/path.ts";
import type { Warn } from "../../base/problem.ts";
import { type Config, homeOf } from "../../config/model.ts";
import type { Preview } from "../../driver/preview.ts";
import type { ExportedHeader, Step } from "../../plan/plan.ts";
import { writtenPath } from "../../plan/project.ts";

const PUBLIC_FOLDER = /^(?:.*\/)?include\//;
/** Headers that are for users alone need not be of a type that the build knows. */
const HEADER_NAME = /\.(h(h|pp|xx|\+\+|90)?|inc|inl|[it]pp|tcc|f[ih]|cuh)$/i;

/**
 * A project says which headers are public by its setting `include`, or by a folder of that name.
 * Otherwise they are those beside the sources of `members`.
 */
export function findPublicHeaders(
  config: Config,
  { plan, sources }: Preview,
  members: readonly Step[],
  warn: Warn,
): readonly ExportedHeader[] {
  if (plan.publicHeaders?.length) return plan.publicHeaders;
  const headers = sources.filter(({ type, name, owner, external }) =>
    !owner && !external && (type.kind === "include" || HEADER_NAME.test(name))
  );
  const inInclude = headers.flatMap((source) => {
    const folder = `${relative(homeOf(config), dirname(writtenPath(source)))}/`;
    if (!PUBLIC_FOLDER.test(folder)) return [];
    return { path: source.path, place: folder.replace(PUBLIC_FOLDER, "") + source.name };
  });
  const folders = new Set(
    members.flatMap(({ original }) => original ? dirname(original.path) : []),
  );
  const beside = headers.filter((source) =>
    folders.has(dirname(source.path)) || folders.has(dirname(writtenPath(source)))
  );
  const chosen = inInclude.length > 0
    ? inInclude
    : beside.map(({ path, name }) => ({ path, place: name }));
  return [...Map.groupBy(chosen, ({ place }) => place).values()].flatMap((namesakes) =>
    settleNamesakes(namesakes, warn)
  );
}

/** The last keeps the name, as it does in the build. If they differ, each also gets a longer one. */
function settleNamesakes(namesakes: readonly ExportedHeader[], warn: Warn): ExportedHeader[] {
  const last = namesakes[namesakes.length - 1];
  const texts = new Set(namesakes.map(({ path }) => Deno.readFileSync(path).toBase64()));
  if (texts.size === 1) return [last];
  let top = dirname(last.path);
  while (!namesakes.every(({ path }) => isInside(top, path))) top = dirname(top);
  const apart = namesakes.map(({ path }) => ({ path, place: relative(top, path) }));
  warn({
    message: `several headers are called ${last.place}, and this one is installed under that name`,
    origin: { file: last.path },
    notes: [`They are also installed as ${apart.map(({ place }) => place).join(", ")}.`],
  });
  return [...apart, last];
}
