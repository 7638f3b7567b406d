export interface Option {
  value: string;
  label: string;
}

/** A select's options, each labelled with its own value. */
export const asOptions = (values: readonly string[]) => values.map((value) => ({ value, label: value }));

/** A select whose value is none of its options would show the first, and send it as if it had been chosen. */
export const promptingUnless = (chosen: string, options: Option[]): Option[] =>
  options.some(({ value }) => value === chosen) ? options : [{ value: "", label: "Choose" }, ...options];
