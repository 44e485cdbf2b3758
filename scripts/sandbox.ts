// Runs every test server on loopback until stopped, and prints their variables and ids as one line of JSON.
import { startSandbox } from "../tests/servers/sandbox.ts";

const unknown = Deno.args.find((arg) => arg !== "--no-limits");
if (unknown !== undefined) {
  console.error(`error: no flag ${unknown}. Usage: deno task sandbox [--no-limits]`);
  Deno.exit(2);
}

const stopped = Promise.withResolvers<void>();
Deno.addSignalListener("SIGINT", stopped.resolve);
// Windows has no SIGTERM to listen for.
if (Deno.build.os !== "windows") Deno.addSignalListener("SIGTERM", stopped.resolve);

const sandbox = await startSandbox({ limits: !Deno.args.includes("--no-limits") });
console.log(JSON.stringify({ env: sandbox.env, ids: sandbox.ids }));
await stopped.promise;
await sandbox[Symbol.asyncDispose]();
Deno.exit(0);
