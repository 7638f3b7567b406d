import { z } from "zod";
import { COLUMN_KINDS } from "./columns/column.js";

const byColumn = z.record(z.string(), z.string());

/** Everything a reader can decide about a users file. It is stored with the file. */
export const choicesSchema = z.object({
  list: z.string().optional(),
  sheet: z.string().optional(),
  header: z.boolean().optional(),
  key: z.string().optional(),
  dateOrder: byColumn.optional(),
  decimal: byColumn.optional(),
  /** `header` is the column's name in the file, and `name` the input that it becomes. */
  columns: z
    .array(z.object({ header: z.string(), name: z.string().optional(), type: z.enum(COLUMN_KINDS).optional() }))
    .optional(),
});

export type Choices = z.infer<typeof choicesSchema>;
