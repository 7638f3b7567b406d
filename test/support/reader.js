// A reader with no scripts: keeps cookies, follows redirects, and sends forms as a browser would.
import { parseHTML } from "linkedom";
import supertest from "supertest";

class Page {
  constructor(reader, path, response) {
    Object.assign(this, {
      reader,
      path,
      status: response.status,
      headers: response.headers,
      html: response.text ?? "",
    });
  }

  get document() {
    this.parsed ??= parseHTML(this.html).document;
    return this.parsed;
  }

  all(selector) {
    return [...this.document.querySelectorAll(selector)];
  }

  texts(selector) {
    return this.all(selector).map((element) => element.textContent.replace(/\s+/g, " ").trim());
  }

  text(selector = "main") {
    return this.texts(selector).join(" ");
  }

  /** What a form would send as it stands. */
  fields(form = this.document.querySelector("form[data-draft]") ?? this.document.querySelector("main > form")) {
    const fields = {};
    for (const control of form.querySelectorAll("input[name], textarea, select")) {
      const name = control.getAttribute("name");
      const type = control.getAttribute("type");
      if (type === "file" || (["radio", "checkbox"].includes(type) && !control.hasAttribute("checked"))) continue;
      if (control.localName === "textarea") fields[name] = decodeEntities(control.textContent).replace(/^\n/, "");
      else if (control.localName === "select")
        fields[name] = (control.querySelector("[selected]") ?? control.firstElementChild).getAttribute("value");
      else fields[name] = control.getAttribute("value") ?? "on";
    }
    return fields;
  }

  /** Presses the button with this label. An undefined value in `changes` unticks a box. */
  press(label, changes = {}, file = undefined) {
    const button = this.all("button").find((each) =>
      (each.getAttribute("aria-label") ?? each.textContent).includes(label),
    );
    if (!button) throw new Error(`No button "${label}" on ${this.path}: ${this.text().slice(0, 300)}`);
    const owner = button.getAttribute("form");
    const form = owner ? this.document.getElementById(owner) : button.closest("form");
    const own = button.hasAttribute("name") && { [button.getAttribute("name")]: button.getAttribute("value") };
    const action = button.getAttribute("formaction") ?? form.getAttribute("action");
    const fields = { ...this.fields(form), ...own, ...changes };
    return this.reader.post(action, fields, { file, isMultipart: form.hasAttribute("enctype") });
  }

  follow(label) {
    const link = this.all("main a").find((each) =>
      (each.getAttribute("aria-label") ?? each.textContent).includes(label),
    );
    if (!link) throw new Error(`No link "${label}" on ${this.path}`);
    return this.reader.get(link.getAttribute("href"));
  }
}

/** linkedom leaves a text area's entities as they are. */
function decodeEntities(text) {
  return text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&quot;", '"').replaceAll("&amp;", "&");
}

export class Reader {
  cookies = new Map();

  constructor(url) {
    this.url = url;
  }

  /** The same browser, at another server. */
  at(url) {
    return Object.assign(new Reader(url), { cookies: this.cookies });
  }

  get cookieHeader() {
    return [...this.cookies].map((pair) => pair.join("=")).join("; ");
  }

  /** One request, with no redirect followed. It asks for no compression, which the browser tests go through. */
  request(method, path) {
    return supertest(this.url)
      [method](path)
      .set({ Cookie: this.cookieHeader, "Accept-Encoding": "identity" })
      .on("response", (response) => {
        for (const [, name, value] of (response.headers["set-cookie"] ?? []).map((line) =>
          /^([^=]+)=([^;]*)/.exec(line),
        )) {
          if (value) this.cookies.set(name, value);
          else this.cookies.delete(name);
        }
      });
  }

  async land(path, request) {
    const response = await request;
    return response.headers.location ? this.get(response.headers.location) : new Page(this, path, response);
  }

  get(path) {
    return this.land(path, this.request("get", path));
  }

  post(path, fields, { file, isMultipart, headers = {} } = {}) {
    const sent = Object.entries(fields).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, String(value).replace(/\r?\n/g, "\r\n")]],
    );
    const request = this.request("post", path).set(headers);
    if (!isMultipart) return this.land(path, request.type("form").send(new URLSearchParams(sent).toString()));
    for (const [name, value] of sent) request.field(name, value);
    return this.land(path, file ? request.attach("file", Buffer.from(file.bytes), file.name ?? "upload") : request);
  }

  async press(path, label, changes, file) {
    return (await this.get(path)).press(label, changes, file);
  }

  /** Stops at the redirect, since the list of flags behind it costs more than most tests do. */
  async signIn(email) {
    const page = await this.get("/login");
    const form = page.document.querySelector("main form");
    await this.request("post", form.getAttribute("action"))
      .type("form")
      .send({ ...page.fields(form), email });
    return this;
  }

  async config() {
    return (await this.request("get", "/config.json")).body;
  }

  async setConfig(config) {
    const page = await this.press("/config", "Save config", { text: JSON.stringify(config) });
    if (page.status !== 200) throw new Error(page.text("#errors") || page.text());
  }

  async importUsers(bytes, answers) {
    return (await this.press("/users", "Preview import", {}, { bytes })).press("Use these users", answers);
  }

  async createKey(access, environment = "production") {
    return (await this.press("/connect", "Create key", { access, environment })).text("#new-key");
  }

  addRule(featureKey, input, operator, values, more = {}) {
    const fields = { "input-0": input, "operator-0": operator, "values-0": values, ...more };
    return this.press(`/features/${featureKey}/in/production/rules/new`, "Save rule", fields);
  }
}
