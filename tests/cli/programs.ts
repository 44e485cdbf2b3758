/** Whether a program is on the path and runs. */
export function isInstalled(program: string, flag = "--version"): boolean {
  try {
    return new Deno.Command(program, { args: [flag] }).outputSync().success;
  } catch {
    return false;
  }
}
