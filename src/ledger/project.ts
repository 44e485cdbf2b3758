import { emptyLedger, type Ledger, type Ledgers } from "./format.ts";

/** The project that a run works for. */
export interface Project {
  name: string;
  ledger: Ledger;
  /** Whether the store knew the project before this run. */
  known: boolean;
  /** Something about the name that the user should act on. */
  advice?: string;
}

/**
 * Picks the project's ledger, adding it if it is new. Pages must not be published twice merely because the
 * repository moved or the project was given a name, so a ledger whose name was derived carries over in both cases.
 */
export function chooseProject(ledgers: Ledgers, wanted: { name: string; derived: boolean }): Project {
  const own = ledgers.get(wanted.name);
  if (own) {
    own.derived &&= wanted.derived;
    return { name: wanted.name, ledger: own, known: true };
  }
  const [former, ledger] = [...ledgers].find(([, { derived }]) => derived || wanted.derived && ledgers.size === 1) ??
    [];
  if (former === undefined || !ledger) {
    const fresh = emptyLedger(wanted.derived);
    ledgers.set(wanted.name, fresh);
    return { name: wanted.name, ledger: fresh, known: false };
  }
  if (wanted.derived) {
    const advice = `the ledger calls this project "${former}", but a clone without it would use "${wanted.name}" ` +
      `and publish everything again. Add "project: ${former}" to mdspec.yaml.`;
    return { name: former, ledger, known: true, advice };
  }
  ledgers.delete(former);
  ledgers.set(wanted.name, Object.assign(ledger, { derived: false }));
  return { name: wanted.name, ledger, known: true };
}
