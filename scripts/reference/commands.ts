// The reference of commands and options.

import { COMMANDS, type Option, type Subcommand, TOOL_OPTIONS } from "../../lib/commands/table.ts";
import { code, codeList, page, sentences, table } from "./markdown.ts";
import { Notes } from "./notes.ts";

/** What an option's row says beyond its help text, by "COMMAND --OPTION". */
const OPTION_NOTES = {
  "build --jobs":
    "The default differs [on a cluster](../clusters.md), under `--launcher` or an outer make.",
  "build --full": "It first removes what `bld` made.",
  "build --watch": "See [watching](#watching).",
  "build --stage": "The numbers 1 to 5 do as well.",
  "build --archive": "They become `obj.tar` and so on, and the next build unpacks them.",
  "build --clean": "`-t clean` does the same.",
  "build --executor": "With `make`, it writes [the Makefile](#bld-makefile) anew, runs make, and " +
    "checks make's work by content.",
  "make --config-file":
    "It may be repeated. Variables pass neither from one file to the next nor to the arguments.",
  "make --directory":
    "It is also the first place for a relative `-f`. By default it is `dest`, or " +
    "else the working folder.",
  "make --new": "As under FCM, whole folders are deleted, with any files of yours in them.",
  "make --archive": "They become `.tar.gz` files, as do the trees from Subversion, and the next " +
    "make unpacks them.",
  "make --clean": "Only the files of the listed steps are removed. What a mirror has sent stays.",
  "run --example": "Otherwise an application is preferred.",
  "test --jobs":
    "It also limits the tests that run at once, so use `-j 1` for tests that share files.",
  "test --timeout": "All that the test has started is stopped with it.",
  "update --fetch-only": "Run this before you go to a node that has no network.",
  "graph --format": "The default is `dot`.",
  "report --output": "The default is `bld-report.html` in the root.",
  "compile-commands --output": "The default is in the root, and `-` prints it.",
  "convert --profile": "Only that profile is then printed, resolved.",
};

/** The options that choose how a configuration is read. */
const READING = ["profile", "features", "build-dir", "offline"];

export function renderCommands(): string {
  using notes = Notes.read("commands");
  using optionNotes = new Notes(OPTION_NOTES);
  const reading = COMMANDS.get("build")!.options.filter(({ name }) => READING.includes(name));
  const index = [...COMMANDS].map(([name, { about }]) => [
    `[\`bld ${name}\`](#bld-${name})`,
    `${about}.`,
  ]);
  return page("Commands", "lib/commands/table.ts", [
    table(["Command", "What it does"], index),
    notes.require("All commands"),
    "## Choosing the configuration",
    notes.require("Choosing the configuration"),
    optionTable(reading),
    "## Other tools for one run",
    notes.require("Other tools for one run"),
    optionTable(TOOL_OPTIONS),
    "## Watching",
    notes.require("Watching"),
    ...[...COMMANDS].flatMap(([name, command]) =>
      describeCommand(name, command, notes, optionNotes)
    ),
  ]);
}

function describeCommand(
  name: string,
  { about, operands, passes, options, example }: Subcommand,
  notes: Notes,
  optionNotes: Notes,
): string[] {
  const usage = sentences(`bld ${name} [OPTIONS]`, ...operands, passes && `[-- ${passes}]`);
  const toolOptions = options.filter((option) => TOOL_OPTIONS.some((tool) => tool === option));
  const noteOn = (option: Option) => optionNotes.take(`${name} --${option.name}`);
  const shared = options.filter((option) => READING.includes(option.name) && !noteOn(option));
  const own = options.filter((option) => !shared.includes(option) && !toolOptions.includes(option));
  return [
    `## bld ${name}`,
    `${about}. For example: ${code(example)}`,
    `\`\`\`text\n${usage}\n\`\`\``,
    own.length > 0 ? optionTable(own, noteOn) : "",
    sentences(
      shared.length > 0 && `It takes ${codeList(shared.map((option) => `--${option.name}`))}.`,
      toolOptions.length > 0 && "It can use [other tools for one run](#other-tools-for-one-run).",
    ),
    notes.take(name) ?? "",
  ];
}

function optionTable(
  options: readonly Option[],
  noteOn?: (option: Option) => string | undefined,
): string {
  const rows = options.map((option) => {
    const { name, letter, value, choices, about } = option;
    const spelling = sentences(letter && `-${letter},`, `--${name}`, choices?.join("|") ?? value);
    return [code(spelling), sentences(`${about.replaceAll("*", "\\*")}.`, noteOn?.(option))];
  });
  return table(["Option", "Effect"], rows);
}
