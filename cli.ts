#!/usr/bin/env -S deno run -A
// The `bld` command.

import { main } from "./lib/commands/main.ts";

Deno.exit(await main(Deno.args));
