// Starts a private cluster, runs tests/slurm on it, and stops it whatever happens.

import { Cluster } from "./cluster.ts";

const interruption = new AbortController();
const { signal } = interruption;
for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  Deno.addSignalListener(name, () => interruption.abort(new Error(`stopped by ${name}`)));
}

await using cluster = new Cluster();
await cluster.start(signal);
console.log(`Started two Slurm nodes from ${cluster.env.SLURM_CONF}`);
const args = ["test", "-A", "--no-check", ...Deno.args, "tests/slurm"];
const tests = new Deno.Command(Deno.execPath(), { args, env: cluster.env, clearEnv: true, signal });
Deno.exitCode = (await tests.spawn().status).code;
