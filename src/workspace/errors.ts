import type { Issue } from "../format/errors.js";

/** An edit that makes no sense for this config. `field` names the form field at fault, if one is. */
export class EditRefused extends Error {
  override readonly name = "EditRefused";

  constructor(
    message: string,
    readonly field?: string,
  ) {
    super(message);
  }
}

/** The config is no longer at the version the edit was made for. */
export class StaleVersion extends Error {
  override readonly name = "StaleVersion";
  override readonly message = "The config has changed since this edit began.";
}

export class DamagedConfig extends Error {
  override readonly name = "DamagedConfig";
  override readonly message = "The stored config is damaged. It has been kept as it is.";

  constructor(readonly issues: Issue[]) {
    super();
  }
}
