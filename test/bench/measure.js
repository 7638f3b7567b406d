export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

export async function millisecondsFor(act) {
  const started = performance.now();
  await act();
  return performance.now() - started;
}

export function printTable(title, header, rows) {
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`\n### ${title}\n\n${lines.join("\n")}`);
}

export const whole = (number) => Math.round(number).toLocaleString("en-US");
