// Every outside import of the tests.
export * from "npm:deno-std@1.4.0/assert/mod.js";
export * as fc from "npm:fast-check@5.0.1";
