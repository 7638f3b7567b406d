const share = (percent) => ({ type: "distribution", distribution: [100 - percent, percent] });

/** A boolean flag that is off until its first step. Each step is a time and the percentage that gets true. */
export function rollOut(steps) {
  const later = steps.map(([at, percent]) => ({ at, resolution: share(percent) }));
  const resolution = { type: "schedule", steps: [{ resolution: share(0) }, ...later] };
  const off = { rulesEnabled: true, resolution: share(0) };
  const targeting = { development: off, production: { rulesEnabled: true, resolution } };
  return { type: "boolean", variants: [false, true], targeting };
}

export const LAUNCH = [
  ["2127-01-11T09:00:00+01:00", 25],
  ["2127-01-11T09:01:00+01:00", 60],
  ["2131-06-01T00:00:00Z", 100],
];
