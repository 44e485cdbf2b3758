/** The hosts that a test may reach. */
export const LOOPBACK = ["127.0.0.1", "localhost"];

/**
 * The Deno flags that the release is compiled with, and that the end-to-end tests run under. The repository, the
 * services' hosts and a connection's variables are all unknown until run time, so those cannot be narrowed.
 */
export function permissionFlags(hosts?: readonly string[]): string[] {
  return [
    "--no-prompt",
    "--allow-read",
    "--allow-write",
    "--allow-env",
    hosts ? `--allow-net=${hosts.join(",")}` : "--allow-net",
    "--allow-run=git",
    // The AWS SDK looks for ~/.aws, by the user's id if HOME is unset, and names the system's release in its user
    // agent. A lock names its host.
    "--allow-sys=homedir,uid,osRelease,hostname",
  ];
}
