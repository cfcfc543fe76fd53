// A private Slurm cluster of two nodes on this machine, with its own folder, ports and munge key.

const NODES = ["node1", "node2"];
const PATIENCE_MS = 60_000;

export class Cluster {
  readonly #folder = Deno.makeTempDirSync({ prefix: "bld-slurm-" });
  readonly #daemons: { name: string; process: Deno.ChildProcess; ended: boolean }[] = [];
  #isUp = false;

  /** An environment that leads to this cluster, and has nothing of any job that it is started in. */
  readonly env: Readonly<Record<string, string>> = {
    ...Object.fromEntries(
      Object.entries(Deno.env.toObject())
        .filter(([name]) => !/^(SLURM|SBATCH|SALLOC|SRUN|SQUEUE|SCANCEL|SINFO)/.test(name)),
    ),
    SLURM_CONF: `${this.#folder}/slurm.conf`,
    BLD_TEST_CLUSTER: this.#folder,
  };

  async start(signal: AbortSignal): Promise<void> {
    const at = this.#folder;
    // munged wants everyone to be able to reach its socket.
    Deno.chmodSync(at, 0o755);
    for (const name of ["state", ...NODES]) Deno.mkdirSync(`${at}/${name}`);
    Deno.writeFileSync(`${at}/key`, crypto.getRandomValues(new Uint8Array(128)), { mode: 0o600 });
    // Slurm listens on every address, or on that of the host's name. The second keeps it local.
    const isLocal = /^127\.0\.0\.1\s/.test(await this.#ask("getent", "ahostsv4", Deno.hostname()));
    const binding = isLocal ? "CommunicationParameters=NoCtldInAddrAny,NoInAddrAny\n" : "";
    Deno.writeTextFileSync(
      this.env.SLURM_CONF,
      configuration(at, await this.#ask("id", "-un")) + binding,
    );

    const files = ["key", "pid", "seed"].map((name) => `--${name}-file=${at}/${name}`);
    this.#launch("munged", "--foreground", "--force", `--socket=${at}/munge`, ...files);
    await this.#until("munged", signal, () => this.#ask("munge", "-n", `--socket=${at}/munge`));
    this.#launch("slurmctld", "-D");
    for (const node of NODES) this.#launch("slurmd", "-D", "-N", node);
    await this.#until("the nodes", signal, async () => {
      const states = await this.#ask("sinfo", "--noheader", "--Node", "--format=%t");
      return states === NODES.map(() => "idle").join("\n");
    });
    this.#isUp = true;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    try {
      if (!this.#isUp) return;
      // A job's processes would outlive the daemons.
      await this.#ask("scancel", "--partition=all");
      const isEmpty = async () => await this.#ask("squeue", "--noheader") === "";
      await this.#until("the jobs to end", undefined, isEmpty);
    } finally {
      for (const { process, ended } of this.#daemons.toReversed()) {
        if (ended) continue;
        process.kill("SIGTERM");
        const timer = setTimeout(() => process.kill("SIGKILL"), 10_000);
        await process.status;
        clearTimeout(timer);
      }
      Deno.removeSync(this.#folder, { recursive: true });
    }
  }

  /** Detached, so that Ctrl-C leaves the daemons there to cancel the jobs. */
  #launch(name: string, ...args: string[]): void {
    const process = new Deno.Command("sh", {
      args: ["-c", 'exec "$@" >>log 2>&1', "sh", name, ...args],
      cwd: this.#folder,
      env: this.env,
      clearEnv: true,
      stdin: "null",
      detached: true,
    }).spawn();
    const daemon = { name, process, ended: false };
    process.status.then(() => daemon.ended = true);
    this.#daemons.push(daemon);
  }

  async #ask(program: string, ...args: string[]): Promise<string> {
    const command = new Deno.Command(program, { args, env: this.env, clearEnv: true });
    return new TextDecoder().decode((await command.output()).stdout).trim();
  }

  async #until(what: string, signal: AbortSignal | undefined, isReady: () => Promise<unknown>) {
    for (const deadline = Date.now() + PATIENCE_MS; !await isReady();) {
      signal?.throwIfAborted();
      const dead = this.#daemons.find(({ ended }) => ended);
      if (dead || Date.now() > deadline) {
        const cause = dead ? `${dead.name} ended` : "time ran out";
        const log = Deno.readTextFileSync(`${this.#folder}/log`);
        throw new Error(`${cause} while waiting for ${what}. The daemons said:\n${log}`);
      }
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
  }
}

function configuration(at: string, user: string): string {
  const [controller, ...ports] = freePorts(1 + NODES.length);
  const nodes = NODES.map((node, i) =>
    `NodeName=${node} NodeHostname=localhost NodeAddr=127.0.0.1 Port=${ports[i]}`
  );
  return `ClusterName=bld
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=${controller}
SlurmUser=${user}
SlurmdUser=${user}
AuthInfo=socket=${at}/munge
StateSaveLocation=${at}/state
SlurmctldPidFile=${at}/slurmctld.pid
SlurmdSpoolDir=${at}/%n
SlurmdPidFile=${at}/%n.pid
MailProg=/bin/true
MpiDefault=none
# No control groups, which a container may not offer, and no check of the nodes against the machine.
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
# Memory is shared out as on most sites, where a step that takes all of it blocks the others.
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
NodeName=DEFAULT CPUs=4 RealMemory=16384
${nodes.join("\n")}
PartitionName=all Nodes=ALL Default=YES
`;
}

function freePorts(count: number): number[] {
  const listen = () => Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const listeners = Array.from({ length: count }, listen);
  for (const listener of listeners) listener.close();
  return listeners.map(({ addr }) => addr.port);
}
