// `bld completion`: scripts for bash and zsh, made from the table of commands.

import { quote } from "../base/shell.ts";
import { print } from "../report/style.ts";
import { usageError } from "./arguments.ts";
import type { Run } from "./command.ts";
import { COMMANDS, HELP, type Subcommand } from "./table.ts";

const TARGET_NAMES = "bld targets 2>/dev/null | cut -d ' ' -f 1";

export const run: Run = ({ operands: [shell], stdout }) => {
  if (shell !== "bash" && shell !== "zsh") {
    throw usageError(`there is no completion for '${shell}'`, "Say bash or zsh.");
  }
  print(stdout, shell === "bash" ? bash() : zsh());
  return Promise.resolve(0);
};

/** The words that an operand such as "bash|zsh" may be. */
function operandChoices({ operands: [first] }: Subcommand): string | undefined {
  return /^[a-z|]+$/.test(first) ? first.replaceAll("|", " ") : undefined;
}

function bash(): string {
  const cases = [...COMMANDS].flatMap(([name, command]) => {
    const options = [...command.options, HELP];
    const values = options.filter(({ value }) => value).map(({ name: long, letter, choices }) => {
      const patterns = [`--${long}`, ...letter ? [`-${letter}`] : []].map((spelling) =>
        `${name}:${spelling}:*`
      );
      const words = long === "targets" ? `$(${TARGET_NAMES})` : quote(choices?.join(" ") ?? "");
      return `    ${patterns.join(" | ")}) words=${words} ;;`;
    });
    const flags = `    ${name}:*:-*) words=${
      quote(options.map((option) => `--${option.name}`).join(" "))
    } ;;`;
    const choices = operandChoices(command);
    return [...values, flags, ...choices ? [`    ${name}:*) words=${quote(choices)} ;;`] : []];
  });
  return `# Load with: source <(bld completion bash)
_bld() {
  local now=\${COMP_WORDS[COMP_CWORD]} words= word
  case \${COMP_WORDS[1]}:\${COMP_WORDS[COMP_CWORD - 1]}:$now in
${cases.join("\n")}
    why:why:*) words=$(${TARGET_NAMES}) ;;
  esac
  if ((COMP_CWORD == 1)); then words=${
    quote([...COMMANDS.keys(), "--help", "--version"].join(" "))
  }; fi
  COMPREPLY=()
  # Not compgen -W, which would run what a target's name says.
  while IFS= read -r word; do
    if [[ $word && $word == "$now"* ]]; then printf -v word %q "$word"; COMPREPLY+=("$word"); fi
  done <<<"\${words// /$'\\n'}"
}
complete -o default -F _bld bld
`;
}

function zsh(): string {
  const cases = [...COMMANDS].map(([name, command]) => {
    const specs = [...command.options, HELP].flatMap(
      ({ name: long, letter, value, choices, about }) => {
        const action = long === "targets"
          ? "_bld_targets"
          : choices
          ? `(${choices.join(" ")})`
          : "_files";
        const rest = `[${about.replace(/[[\]:]/g, "\\$&")}]${value ? `:${long}:${action}` : ""}`;
        return [`--${long}`, ...letter ? [`-${letter}`] : []].map((flag) => flag + rest);
      },
    );
    const choices = operandChoices(command);
    specs.push(choices ? `1:shell:(${choices})` : "*:file:_files");
    return `    ${name}) _arguments \\\n${
      specs.map((spec) => `      ${quote(spec)}`).join(" \\\n")
    } ;;`;
  });
  return `#compdef bld
# Load with: source <(bld completion zsh)
_bld_targets() { compadd -- \${(f)"$(${TARGET_NAMES})"} }
_bld() {
  local -a described=(
${[...COMMANDS].map(([name, { about }]) => `    ${quote(`${name}:${about}`)}`).join("\n")}
  )
  if ((CURRENT == 2)); then _describe command described; return; fi
  shift words; ((CURRENT--))
  case $words[1] in
${cases.join("\n")}
  esac
}
compdef _bld bld
`;
}
