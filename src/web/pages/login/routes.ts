import type { Router } from "express";
import { queryText } from "../../../api/http.js";
import { HttpError, logFailure } from "../../../api/http-error.js";
import { clientOf, setRetryAfter } from "../../../api/rate-limits.js";
import type { Services } from "../../../api/services.js";
import { readEmail, readerIdOf } from "../../../auth/email.js";
import { LINK_MINUTES, type Link, MailFailed } from "../../../auth/links.js";
import { hashSecret } from "../../../auth/secrets.js";
import { SESSION_MS } from "../../../auth/sessions.js";
import { Turns } from "../../../engine/turns.js";
import { setCookie } from "../../cookies.js";
import type { Exchange } from "../../exchange.js";
import { errorsModel, Form } from "../../forms/form.js";
import { submissionOf } from "../../forms/submission.js";
import { render } from "../../render.js";
import { localPath } from "../../urls.js";

const spentLink = () =>
  new HttpError(410, `A sign-in link works once, within ${LINK_MINUTES} minutes. Ask for a new one.`);

function showForm(exchange: Exchange, { email, next }: Link, problem?: string, status?: number): void {
  const { mail, isLoopbackOnly } = exchange.services.settings;
  const errors = errorsModel(problem ? [{ field: "email", message: problem }] : []);
  render(exchange, "pages/login", { typed: email, next, sendsMail: Boolean(mail), isLoopbackOnly, ...errors }, status);
}

const requestIdOf = (exchange: Exchange) => hashSecret(submissionOf(exchange, "visitor"));

async function signIn(exchange: Exchange, { email, next }: Link): Promise<void> {
  const { services, response } = exchange;
  const readerId = readerIdOf(email);
  await services.workspaces.ensure(readerId, email);
  if (response.locals.session) await services.sessions.end(response.locals.session.hash);
  const secret = await services.sessions.start(readerId, email, requestIdOf(exchange));
  setCookie(services, response, "session", secret, SESSION_MS);
  response.redirect(303, localPath(next));
}

/** After a double click the browser drops the first reply, with its cookie, and the link is already spent. */
async function useLink(exchange: Exchange): Promise<void> {
  const { links, sessions } = exchange.services;
  const form = new Form(exchange.request.body);
  const link = await links?.use(form.text("token"));
  if (link) return signIn(exchange, link);
  const email = form.text("email");
  if (!(await sessions.takeBack(readerIdOf(email), requestIdOf(exchange)))) throw spentLink();
  await signIn(exchange, { email, next: form.text("next") });
}

async function submitAddress(exchange: Exchange): Promise<void> {
  const { services, request, response } = exchange;
  const { limits, links } = services;
  const form = new Form(request.body);
  const typed = { email: form.text("email"), next: localPath(form.text("next") || queryText(request, "next")) };
  try {
    await limits.count("signInByClient", clientOf(request));
    const email = readEmail(typed.email);
    if (!email) return showForm(exchange, typed, "Enter one email address, such as you@example.com.", 422);
    await limits.count(links ? "mailByAddress" : "signInByAddress", readerIdOf(email));
    if (!links) return await signIn(exchange, { ...typed, email });
    await links.send({ ...typed, email }, requestIdOf(exchange));
    render(exchange, "pages/login-sent", { address: email, minutes: LINK_MINUTES });
  } catch (error) {
    if (error instanceof HttpError) setRetryAfter(response, error);
    else if (error instanceof MailFailed) logFailure(services.log, error, request);
    else throw error;
    showForm(exchange, typed, error.message, error instanceof HttpError ? error.status : 503);
  }
}

export function loginRoutes(router: Router, services: Services): void {
  router.get("/login", (request, response) => {
    const next = localPath(queryText(request, "next"));
    if (response.locals.session) return response.redirect(303, next.startsWith("/login") ? "/features" : next);
    showForm({ services, request, response }, { email: "", next });
  });

  router.post("/login", (request, response) => submitAddress({ services, request, response }));

  router.get("/login/link", async (request, response) => {
    const token = queryText(request, "token") ?? "";
    const link = await services.links?.peek(token);
    if (!link) throw spentLink();
    response.set("Cache-Control", "no-store");
    render({ services, request, response }, "pages/login-link", {
      linkToken: token,
      address: link.email,
      next: link.next,
    });
  });

  const sendings = new Turns();
  router.post("/login/link", (request, response) => {
    const exchange = { services, request, response };
    return sendings.take(requestIdOf(exchange), () => useLink(exchange));
  });
}
