// The mirror step: sends the extracts to another folder or host with rsync, and a configuration too.

import { makeFolder, remove, writeAtomically } from "../../base/disk.ts";
import { Files } from "../../base/files.ts";
import { resolve } from "../../base/path.ts";
import { joinWords, quote } from "../../base/shell.ts";
import { listPath, makePaths } from "../../config/fcm_make/layout.ts";
import { type MakeStep, type Mirror, spellTarget } from "../../config/fcm_make/model.ts";
import type { Make } from "../../config/model.ts";
import { realPath } from "../../config/paths.ts";
import { readFileList } from "../../sources/file_lists.ts";
import { listInherited } from "../../sources/name_spaces.ts";
import { inputsOf, refuseLoss } from "./destination.ts";
import { type ErrandOptions, runErrand } from "./errands.ts";
import { printSecondConfig } from "./second_config.ts";
import { walkTree } from "./trees.ts";

export class MirrorRun {
  readonly #files = new Files();

  constructor(
    private readonly mirror: Mirror,
    private readonly dest: string,
    private readonly make: Make,
  ) {}

  /** The commands that send the files, as a dry run shows them. */
  get commandLines(): string[] {
    const { host } = this.mirror.target;
    return [
      ...host === undefined ? [] : [this.#makeFolderCommand()],
      ...this.#sentExtracts().map((step) => this.#rsyncCommand([`${this.dest}/${step.name}`])),
      this.#rsyncCommand(this.ownFiles),
    ].map(joinWords);
  }

  /** What it writes in the destination: the second configuration if there is one, and the first. */
  get ownFiles(): string[] {
    const config = this.#configFile;
    return this.mirror.writesConfig ? [config, `${config}.orig`] : [`${config}.orig`];
  }

  get #configFile(): string {
    return `${this.dest}/${this.mirror.name}/fcm-make${this.mirror.makeName}.cfg`;
  }

  /** Refuses a target at which the mirror would replace the make itself, or what it is made from. */
  check(): void {
    const { target, origin, makeName, writesConfig, name } = this.mirror;
    if (target.host !== undefined) return;
    const replaced = [
      ...this.#sentExtracts().map((step) => step.name),
      ...writesConfig ? [`fcm-make${makeName}.cfg`] : [],
    ].map((entry) => `${target.path}/${entry}`);
    const remedy = `Choose another ${name}.target, or set ${name}.prop{config-file.name}.`;
    refuseLoss(replaced, [...inputsOf(this.make), this.dest], {
      message: "mirroring would replace",
      origin,
      notes: [remedy],
    });
  }

  async run(options: ErrandOptions): Promise<void> {
    const { mirror, dest } = this;
    const errand = {
      doing: `mirroring to ${spellTarget(mirror.target)}`,
      origin: mirror.origin,
      remedy: "Check that the target can be written, and that ssh needs no password for its host.",
    };
    const run = (words: readonly string[]) => runErrand(words, errand, options);
    if (mirror.target.host === undefined) makeFolder(mirror.target.path);
    else await run(this.#makeFolderCommand());

    // A make that builds on another at the target is sent only what differs from that.
    const deleted: string[] = [];
    for (const step of this.#extracts()) {
      const inherited = await this.#listInherited(step);
      const own = await this.#listProducts(step);
      deleted.push(...inherited.keys().filter((name) => !own.has(name)));
      if (!this.#sentExtracts().includes(step)) continue;
      const isSent = (name: string) => !this.#isSame(own.get(name)!, inherited.get(name));
      await this.#send(step, new Set(own.keys().filter(isSent)), run);
    }

    const used = await this.#findUsedFolders(run);
    writeAtomically(
      `${this.#configFile}.orig`,
      `# The make that was mirrored from ${dest}.\n${this.make.onSuccess}`,
    );
    if (mirror.writesConfig) {
      writeAtomically(this.#configFile, printSecondConfig(mirror, used, deleted));
    }
    await run(this.#rsyncCommand(this.ownFiles));
  }

  #extracts(): MakeStep[] {
    return this.make.steps.map(({ step }) => step)
      .filter(({ name }) => this.mirror.extracts.includes(name));
  }

  /** If the target is the destination itself, the extracts are there already. */
  #sentExtracts(): MakeStep[] {
    const { host, path } = this.mirror.target;
    const real = (folder: string) => realPath(folder) ?? folder;
    return host === undefined && real(path) === real(this.dest) ? [] : this.#extracts();
  }

  async #listProducts({ name: step }: MakeStep): Promise<Map<string, string>> {
    const { dest } = this;
    const file = listPath(makePaths(dest, this.make.name).cacheOf(step), "products");
    const list = { file, isByFcm: false, dest, madeIn: dest, step, of: "products" } as const;
    return new Map((await readFileList(list, this.#files)).map(([name, path]) => [name, path]));
  }

  /** The files that the target has from the used makes, by name-space. */
  async #listInherited({ projects }: MakeStep): Promise<Map<string, string>> {
    const inherited = new Map<string, string>();
    if (this.mirror.usedTargets.length === 0 || !this.mirror.writesConfig) return inherited;
    for (const project of projects) {
      for (const [file, path] of await listInherited(project, this.#files)) {
        inherited.set(`${project.name}/${file}`, path);
      }
    }
    return inherited;
  }

  #isSame(path: string, inherited: string | undefined): boolean {
    const files = this.#files;
    return inherited !== undefined && files.digest(path) === files.digest(inherited) &&
      files.stat(path).executable === files.stat(inherited).executable;
  }

  /** Sends these files of a step's folder. Its others are deleted at the target, if they are there. */
  async #send(
    step: MakeStep,
    wanted: ReadonlySet<string>,
    run: (words: readonly string[]) => Promise<string>,
  ): Promise<void> {
    const folder = `${this.dest}/${step.name}`;
    const patterns = [...walkTree(folder)]
      .filter(([path, entry]) => !entry.isDirectory && !wanted.has(path))
      .map(([path]) => `${toPattern(`/${step.name}/${path}`)}\0`);
    makeFolder(folder);
    const list = `${makePaths(this.dest, this.make.name).state}/not-mirrored`;
    const flags = ["--delete-excluded", "--from0", `--exclude-from=${list}`];
    using closing = new DisposableStack();
    closing.defer(() => void remove(list));
    if (patterns.length > 0) writeAtomically(list, patterns.join(""));
    await run(this.#rsyncCommand([folder], patterns.length > 0 ? flags : []));
  }

  /** The used makes' targets, as paths that a make at this one's target can follow. */
  async #findUsedFolders(run: (words: readonly string[]) => Promise<string>): Promise<string[]> {
    const { target, usedTargets, ssh } = this.mirror;
    const folders: string[] = [];
    for (const { host, path } of usedTargets) {
      // A shell's start-up files may print lines of their own first.
      const printed = path.startsWith("/") ? "/" : await run([...ssh, target.host ?? host!, "pwd"]);
      folders.push(resolve(printed.trim().split("\n").at(-1)!, path));
    }
    return folders;
  }

  #makeFolderCommand(): string[] {
    const { ssh, target: { host, path } } = this.mirror;
    // ssh hands its words to a shell there.
    return [...ssh, host!, "mkdir", "-p", quote(path.replace(/^-/, "./-"))];
  }

  /** By default rsync goes by sizes and whole seconds, and so can miss an edit. */
  #rsyncCommand(sources: readonly string[], flags: readonly string[] = []): string[] {
    const { rsync, target } = this.mirror;
    const path = `${target.path.replace(/^-/, "./-").replace(/\/$/, "")}/`;
    const needsCare = target.host !== undefined && quote(path) !== path;
    return [
      ...rsync,
      "--checksum",
      ...flags,
      ...needsCare ? ["--protect-args"] : [],
      ...sources,
      spellTarget({ ...target, path }),
    ];
  }
}

/** A pattern of rsync for just this path. A backslash escapes only in one that has a wildcard. */
function toPattern(path: string): string {
  return /[*?[]/.test(path) ? path.replace(/[*?[\\]/g, "\\$&") : path;
}
