// A small config whose rules and checks concern a customer who is not among the demo users.
export const serve = (selection) => ({ type: "selection", selection });
export const atCompany = (name) => ({ input: "company", operator: "IsOneOf", values: [name] });
export const inAudited = { operator: "InSegment", values: ["audited"] };

export function flag(rules = [], resolution = serve(2), more = {}) {
  const staging = { rulesEnabled: true, rules: [], resolution: serve(2) };
  const targeting = { production: { rulesEnabled: true, rules, resolution }, staging };
  return { type: "boolean", variants: [false, true], defaultSelection: 1, targeting, ...more };
}

export const check = (description, when, more = {}) => ({
  description,
  feature: "pay",
  environment: "production",
  when,
  serves: [false],
  ...more,
});

export const guarded = (
  checks = [check("Zinc <waits>", [atCompany("zinc")]), check("Tin waits", [atCompany("tin")])],
) => ({
  environments: { production: { name: "Production" }, staging: { name: "Staging" } },
  segments: { audited: { rules: [atCompany("tin")] } },
  features: {
    pay: flag([
      { ...atCompany("zinc"), resolution: serve(1) },
      { ...inAudited, resolution: serve(1) },
    ]),
    other: flag(),
  },
  checks,
});
