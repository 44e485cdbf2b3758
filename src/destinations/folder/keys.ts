import { Buffer } from "node:buffer";
import { checkedKey } from "../object_key.ts";

const DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)/i;
const MAX_NAME_BYTES = 255;

/** A key as a disk that is blind to letter case and Unicode forms sees it. */
export function folded(key: string): string {
  return key.normalize("NFC").toUpperCase().toLowerCase();
}

/** Whether some file system would take a name for `.git`. */
export function isGitName(name: string): boolean {
  return /^(\.git|git~1)$/i.test(name.replace(/\p{Cf}/gu, ""));
}

/** The key itself. Throws unless it names an ordinary file below the folder on every system. */
export function portableKey(key: string, noun = "key"): string {
  for (const name of checkedKey(key, noun).split("/")) {
    const fault = nameFault(name);
    if (fault) throw new Error(`the ${noun} ${JSON.stringify(key)} cannot be used in a folder: ${fault}. Rename it.`);
  }
  return key;
}

function nameFault(name: string): string | undefined {
  if (/[<>:"|?*]/.test(name)) return 'Windows allows none of < > : " | ? * in a name';
  if (/[. ]$/.test(name)) return "Windows drops a dot or space at the end of a name";
  if (DEVICE.test(name)) return `"${name}" is a device on Windows`;
  if (isGitName(name) || folded(name) === ".mdspecmap") return `"${name}" is reserved`;
  return Buffer.byteLength(name) > MAX_NAME_BYTES ? `a name may have at most ${MAX_NAME_BYTES} bytes` : undefined;
}
