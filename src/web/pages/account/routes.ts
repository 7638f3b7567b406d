import type { RequestHandler, Router } from "express";
import type { Services } from "../../../server/services.js";
import { clearCookie } from "../../cookies.js";
import { sendDownload } from "../../download.js";
import { redirectWith } from "../../flash.js";
import { receiptFor, receiptIn } from "../../forms/submission.js";
import { endSessions } from "../../middleware/session.js";
import { render } from "../../render.js";
import { view } from "../../view.js";
import { type SignedIn, signedIn } from "../../visit.js";
import { exportAccount } from "./export.js";

const ACCOUNT_PAGE = view<{ receipt: string }>("pages/account");
const DELETE_PAGE = view<{ receipt: string }>("pages/account-delete");

const show = (visit: SignedIn, accountPage: typeof ACCOUNT_PAGE) =>
  render(visit, accountPage({ receipt: receiptFor(visit, visit.session.readerId) }));

const SIGNED_OUT = { message: "You are signed out." };
const DELETED = { message: "Your account and everything in it have been deleted." };

/** Sent a second time, these two forms find the sign-in already ended, so they are answered before it is checked. */
export function repeatedFarewells(services: Services): RequestHandler {
  return async (request, response, next) => {
    const exchange = { services, request, response };
    const readerId = request.method === "POST" && !response.locals.session && receiptIn(exchange);
    if (readerId && request.path === "/logout") return redirectWith(exchange, "/login", SIGNED_OUT);
    if (readerId && request.path === "/account/delete" && !(await services.store.stamp(readerId, "config")))
      return redirectWith(exchange, "/login", DELETED);
    next();
  };
}

export function accountRoutes(router: Router, services: Services): void {
  router.get(
    "/account",
    signedIn(services, (visit) => show(visit, ACCOUNT_PAGE)),
  );

  router.get(
    "/account/data.json",
    signedIn(services, ({ response, session }) =>
      sendDownload(response, "flag-playground-data.json", exportAccount(services, session)),
    ),
  );

  router.get(
    "/account/delete",
    signedIn(services, (visit) => show(visit, DELETE_PAGE)),
  );

  router.post(
    "/account/delete",
    signedIn(services, async (visit) => {
      await services.store.deleteReader(visit.session.readerId);
      await endSessions(visit);
      clearCookie(services, visit.response, "session");
      redirectWith(visit, "/login", DELETED);
    }),
  );

  // Counted as a page view, so that a reader who has run out of writes can still sign out.
  router.post(
    "/logout",
    signedIn(
      services,
      async (visit) => {
        await endSessions(visit);
        clearCookie(services, visit.response, "session");
        redirectWith(visit, "/login", SIGNED_OUT);
      },
      () => "pages",
    ),
  );
}
