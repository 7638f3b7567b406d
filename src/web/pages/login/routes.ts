import type { Router } from "express";
import { queryText } from "../../../api/http.js";
import { HttpError, logFailure } from "../../../api/http-error.js";
import { clientOf, setRetryAfter } from "../../../api/rate-limits.js";
import type { Services } from "../../../api/services.js";
import { readEmail, readerIdOf } from "../../../auth/email.js";
import { LINK_MINUTES, type Link, MailFailed } from "../../../auth/links.js";
import { SESSION_MS } from "../../../auth/sessions.js";
import { clearCookie, setCookie } from "../../cookies.js";
import type { Exchange } from "../../exchange.js";
import { redirectWith } from "../../flash.js";
import { errorsModel, Form } from "../../forms/form.js";
import { render } from "../../render.js";
import { localPath } from "../../urls.js";
import { signedIn } from "../../visit.js";

const spentLink = () =>
  new HttpError(410, `A sign-in link works once, within ${LINK_MINUTES} minutes. Ask for a new one.`);

function showForm(exchange: Exchange, { email, next }: Link, problem?: string, status?: number): void {
  const { mail, isLoopbackOnly } = exchange.services.settings;
  const errors = errorsModel(problem ? [{ field: "email", message: problem }] : []);
  render(exchange, "pages/login", { typed: email, next, sendsMail: Boolean(mail), isLoopbackOnly, ...errors }, status);
}

async function signIn({ services, response }: Exchange, { email, next }: Link): Promise<void> {
  const readerId = readerIdOf(email);
  await services.workspaces.ensure(readerId, email);
  if (response.locals.session) await services.sessions.end(response.locals.session.hash);
  setCookie(services, response, "session", await services.sessions.start(readerId, email), SESSION_MS);
  response.redirect(303, localPath(next));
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
    await links.send({ ...typed, email });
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
    render({ services, request, response }, "pages/login-link", { linkToken: token, address: link.email });
  });

  router.post("/login/link", async (request, response) => {
    const link = await services.links?.use(new Form(request.body).text("token"));
    if (!link) throw spentLink();
    await signIn({ services, request, response }, link);
  });

  // Counted as a page view, so that a reader who has run out of writes can still sign out.
  router.post(
    "/logout",
    signedIn(
      services,
      async (visit) => {
        await services.sessions.end(visit.session.hash);
        clearCookie(services, visit.response, "session");
        redirectWith(visit, "/login", { message: "You are signed out." });
      },
      () => "pages",
    ),
  );
}
