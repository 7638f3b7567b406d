import nunjucks from "nunjucks";
import { expect, test } from "vitest";
import "../../src/web/render.ts";
import { launch } from "../support/processes.js";

const MACRO = '{% macro greet(name, mark="!") %}{{ name }}{{ mark }}{% endmacro %}';
const render = (source) => nunjucks.renderString(MACRO + source, { user: { name: "Ada", group: undefined } });

test.each([
  ["{{ usr }}", "usr"],
  ["{% if usr %}{% endif %}", "usr"],
  ["{% for each in usrs %}{% endfor %}", "usrs"],
  ["{% if user.nmae %}{% endif %}", "nmae"],
  ["{{ greet(usr) }}", "usr"],
  ["{{ greet(user.name, mrak='?') }}", "mrak"],
  ["{{ greet() }}", "name"],
])("an undefined name fails: %s", (source, name) => {
  expect(() => render(source)).toThrow(`"${name}" is not defined`);
});

test("a property that is there may be undefined", () => {
  expect(render("{{ greet(user.name) }}{{ user.group }}{{ user.group.name }}")).toBe("Ada!");
});

test("spawned servers are strict too, and production is not", async () => {
  const script = `await import("./dist/web/render.js");
    (await import("nunjucks")).default.renderString("{{ usr }}");`;
  const exitWith = (env) => launch(process.execPath, ["--input-type=module", "-e", script], { env }).exited;
  expect(await Promise.all([exitWith({}), exitWith({ STRICT_TEMPLATES: undefined })])).toEqual([1, 0]);
});
