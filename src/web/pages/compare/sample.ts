// The flagd file that one click puts in the form.
export const FLAGD_SAMPLE = `# A made-up flagd file. Edit it, then press Compare.
flags:
  new-checkout:
    state: ENABLED
    variants: { "off": false, "on": true }
    defaultVariant: "off"
    targeting:
      if:
        - $ref: isStaff
        - "on"
        - ">=": [{ var: company.seats }, 250]
        - "off"
        - fractional: [["on", 25], ["off", 75]]
  log-level:
    state: ENABLED
    variants: { quiet: warn, chatty: debug }
    defaultVariant: quiet
    targeting:
      if: [{ sem_ver: [{ var: appVersion }, "<", "2.0.0"] }, chatty, null]
  old-banner:
    state: DISABLED
    variants: { "off": false, "on": true }
    defaultVariant: "on"
$evaluators:
  isStaff:
    ends_with: [{ var: email }, "@acme.example"]
`;
