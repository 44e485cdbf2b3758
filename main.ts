import { main } from "./src/cli/process.ts";

// No top-level await: the same source is bundled as a plain script.
void main();
