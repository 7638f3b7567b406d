import { readTable } from "../../src/user-files/read-table.ts";

export const tableOf = (content, options = {}) => readTable(Buffer.from(content), options);

/** Each user as an object, without their absent inputs. */
export async function usersIn(content, options) {
  const { columns, rows } = await tableOf(content, options);
  return rows.map(({ cells }) =>
    Object.fromEntries(cells.flatMap((cell, position) => (cell === null ? [] : [[columns[position], cell]]))),
  );
}
