// flagd files as written, and flagd-core asked directly.
import { FlagdCore } from "@openfeature/flagd-core";

export const v = (name) => ({ var: name });
export const flagdFlag = (targeting, rest) => ({
  state: "ENABLED",
  variants: { on: true, off: false },
  defaultVariant: "off",
  ...(targeting && { targeting }),
  ...rest,
});
export const onIf = (condition) => flagdFlag({ if: [condition, "on", "off"] });

export function flagdCoreFor(file) {
  const core = new FlagdCore();
  core.setConfigurations(JSON.stringify(file));
  return (key, context) => core.getFlag(key).evaluate(context).value;
}
