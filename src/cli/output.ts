import { once } from "node:events";

/** Text from a file must not move the cursor or start a line of its own. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

const PROGRESS_EVERY_MS = 200;
let progressAt = 0;
let isProgressShown = false;

/** One line on a terminal that rewrites itself, and makes way for anything else that is printed there. */
export function showProgress(step: string, share: number): void {
  if (!process.stderr.isTTY || Date.now() - progressAt < PROGRESS_EVERY_MS) return;
  progressAt = Date.now();
  isProgressShown = true;
  process.stderr.write(`\r${step}: ${Math.floor(share * 100)}%\x1b[K`);
}

export function clearProgress(): void {
  if (isProgressShown) process.stderr.write("\r\x1b[K");
  isProgressShown = false;
}

async function write(text: string): Promise<void> {
  if (text === "") return;
  if (process.stdout.isTTY) clearProgress();
  if (!process.stdout.write(text)) await once(process.stdout, "drain");
}

/** Waits for a slow pipe, so that millions of lines need no memory. */
export async function print(lines: Iterable<string>): Promise<void> {
  let pending = "";
  for (const line of lines) {
    pending += `${printable(line)}\n`;
    if (pending.length < 65_536) continue;
    await write(pending);
    pending = "";
  }
  await write(pending);
}

export function warn(message: string): void {
  clearProgress();
  console.error(message.split("\n").map(printable).join("\n"));
}
