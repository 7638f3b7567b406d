export interface Option {
  value: string;
  label: string;
}

/** A select's options, each labelled with its own value. */
export const asOptions = (values: readonly string[]) => values.map((value) => ({ value, label: value }));
