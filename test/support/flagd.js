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
  const core = new FlagdCore(undefined, undefined, { disableDynamicCodeGeneration: true });
  core.setConfigurations(JSON.stringify(file));
  return (key, context) =>
    core.getFlag(key).state === "ENABLED" ? core.getFlag(key).evaluate(context).value : undefined;
}
