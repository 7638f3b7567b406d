# A made-up flagd file. Try: flag-playground diff examples/flagd.yaml examples/flagd-next.yaml
flags:
  new-checkout:
    state: ENABLED
    variants: { "on": true, "off": false }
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
    variants: { quiet: error, chatty: debug }
    defaultVariant: quiet
    targeting:
      if: [{ sem_ver: [{ var: appVersion }, "<", "2.0.0"] }, chatty, null]
$evaluators:
  isStaff:
    ends_with: [{ var: email }, "@acme.example"]
