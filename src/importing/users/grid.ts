// Rows of text from any source to a header and users.

import { MOST_USERS } from "../../population/build.js";
import { plural } from "../../support/words.js";
import { FileError } from "../errors.js";
import type { Question } from "./column.js";
import { judgeFirstRow, looksLikeValue, nameColumns } from "./header-row.js";
import { filledCount, findHeader, type Row, SAMPLE_ROWS, userRows, widthOf, withoutDecoration } from "./layout.js";
import { type Grid, MOST_COLUMNS, tooManyColumns, tooManyUsers } from "./table.js";

/** Adds a row that holds something, within the limits. */
export function keepRow(rows: Row[], row: Row): void {
  const width = widthOf(row);
  if (width > MOST_COLUMNS * 2) throw tooManyColumns();
  if (width > 0) rows.push({ number: row.number, cells: row.cells.slice(0, Math.max(width, MOST_COLUMNS + 1)) });
  if (rows.length > MOST_USERS + SAMPLE_ROWS) throw tooManyUsers();
}

function raggedRow(row: Row, width: number, model: string): FileError {
  const count = row.cells.length < width ? row.cells.length : widthOf(row);
  const remedy = count < width ? "Add the missing cells" : "Put quotes around a cell that holds the delimiter";
  return new FileError(
    `Row ${row.number} has ${plural(count, "cell")}, but ${model} has ${width}. ${remedy}, or delete the row.`,
  );
}

function headerQuestion(row: Row, hasHeader: boolean): Question {
  return {
    topic: "header",
    column: "",
    message: `Row ${row.number} could be the header or the first user.`,
    options: [
      { value: "yes", label: "It is the header" },
      { value: "no", label: "It is a user" },
    ],
    answer: hasHeader ? "yes" : "no",
  };
}

/** The header, made up if the table has none, and the rows below it. */
function splitOffHeader(all: Row[], likely: Row, chosen: boolean | undefined) {
  const position = all.indexOf(likely);
  const verdict = judgeFirstRow(likely, all.slice(position + 1));
  const hasHeader = chosen ?? verdict !== "user";
  // A first user with empty cells is no title.
  const isUser = (row: Row) =>
    row === likely || (row.cells.length >= widthOf(likely) && row.cells.some(looksLikeValue));
  const start = hasHeader ? position : all.findIndex(isUser);
  const first = all[start] ?? likely;
  const below = all.slice(hasHeader ? start + 1 : start);
  const width = Math.min(first.cells.length, Math.max(...all.slice(start).map(widthOf)));
  const isSure = verdict === "header" && hasHeader;
  const notes = [
    start > 0 && `Row ${first.number} is the ${hasHeader ? "header" : "first user"}; the text above it was skipped.`,
    !hasHeader && `There is no header, so row ${first.number} was kept as a user and the columns were given names.`,
    verdict === "unclear" && chosen === undefined && `Row ${first.number} was read as the header, not as a user.`,
  ];
  return {
    header: hasHeader ? first : { number: first.number, cells: nameColumns(below, width) },
    width: hasHeader ? widthOf(first) : width,
    model: `${hasHeader ? "the header in " : ""}row ${first.number}`,
    below,
    notes: notes.filter((note) => note !== false),
    questions: isSure ? [] : [headerQuestion(first, hasHeader)],
  };
}

/** `hasHeader` is the reader's choice, if they made one. Give `firstRow` where no title can stand above the table. */
export function tableFromRows(
  format: string,
  filled: Row[],
  hasHeader: boolean | undefined,
  firstRow?: number,
): Grid<string> {
  const plain = withoutDecoration(filled);
  const likely = plain.rows[firstRow ?? findHeader(plain.rows)];
  if (!likely) return { format, columns: [], rows: [], notes: [], questions: [] };
  const { header, width, model, below, questions, ...top } = splitOffHeader(plain.rows, likely, hasHeader);
  const { rows, notes } = userRows(header, below);
  if (filledCount(header) > MOST_COLUMNS) throw tooManyColumns();
  const ragged = rows.find((row) => row.cells.length < Math.min(width, MOST_COLUMNS + 1) || widthOf(row) > width);
  if (ragged) throw raggedRow(ragged, width, model);
  const used = header.cells.flatMap((name, position) =>
    name || rows.some(({ cells }) => cells[position]) ? [position] : [],
  );
  if (used.length > MOST_COLUMNS) throw tooManyColumns();
  return {
    format,
    columns: used.map((position) => header.cells[position] || `column ${position + 1}`),
    rows: rows.map(({ number, cells }) => ({
      place: `row ${number}`,
      cells: used.map((position) => cells[position] || null),
    })),
    notes: [...top.notes, ...plain.notes, ...notes],
    questions,
  };
}
