// Configs as written. The benchmarks use these too, so nothing here imports the source.

export const select = (selection) => ({ type: "selection", selection });
export const split = (distribution, by) => ({ type: "distribution", distribution, ...(by && { by }) });
export const override = (variant) => ({ type: "variant", variant });
export const when = (input, operator, ...values) => ({ input, operator, values });
export const rule = (condition, resolution = select(2), ...and) => ({
  ...condition,
  ...(and.length && { and }),
  resolution,
});

/** A feature as written, with one environment, production. */
export function feature({ rules = [], resolution = select(1), rulesEnabled = true, ...rest } = {}) {
  return {
    type: "boolean",
    variants: [false, true],
    targeting: { production: { resolution, rulesEnabled, rules } },
    ...rest,
  };
}

export const rawConfig = (features) => ({ environments: { production: {} }, features });

export const times = (count, make) => Array.from({ length: count }, (_, position) => make(position));

export const inSegment = (...values) => ({ operator: "InSegment", values });
export const notInSegment = (...values) => ({ operator: "NotInSegment", values });
export const serves = (flag, ...values) => when(flag, "FlagServes", ...values);
/** Each later step is `[at, resolution]`. */
export const schedule = (first, ...later) => ({
  type: "schedule",
  steps: [{ resolution: first }, ...later.map(([at, resolution]) => ({ at, resolution }))],
});
