// The help pages, made from the table of commands.

import { columns } from "../report/style.ts";
import { COMMANDS, HELP, type Subcommand } from "./table.ts";

export function overview(): string {
  return `bld builds Fortran and C models from FCM's, fpm's or its own configuration.

Usage: bld COMMAND [OPTIONS]

${columns([...COMMANDS].map(([name, { about }]) => [`  ${name}`, about]))}
CONFIG is a file, or a folder that holds one; by default, the nearest from here upwards.
'bld COMMAND --help' says more, and 'bld --version' gives the release.
`;
}

export function helpFor(name: string, command: Subcommand): string {
  const { about, operands, passes, options, example } = command;
  const rows = [...options, HELP].map(({ name, letter, value, choices, about }) => [
    `  ${letter ? `-${letter},` : "   "} --${name} ${choices?.join("|") ?? value ?? ""}`,
    about,
  ]);
  return `${about}.

Usage: bld ${name} [OPTIONS] ${operands.join(" ")}${passes ? ` [-- ${passes}]` : ""}

${columns(rows)}
Example:
  ${example}
`;
}
