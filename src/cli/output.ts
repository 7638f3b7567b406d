import { once } from "node:events";

/** Text from a file must not move the cursor or start a line of its own. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Waits for a slow pipe, so that millions of lines need no memory. */
export async function print(lines: Iterable<string>): Promise<void> {
  let pending = "";
  for (const line of lines) {
    pending += `${printable(line)}\n`;
    if (pending.length < 65_536) continue;
    if (!process.stdout.write(pending)) await once(process.stdout, "drain");
    pending = "";
  }
  process.stdout.write(pending);
}

export function warn(message: string): void {
  console.error(message.split("\n").map(printable).join("\n"));
}
