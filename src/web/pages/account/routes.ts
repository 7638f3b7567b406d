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

const showing = (template: string) => (visit: SignedIn) =>
  render(visit, view(template, { receipt: receiptFor(visit, visit.session.readerId) }));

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

async function signOut(visit: SignedIn, farewell = SIGNED_OUT): Promise<void> {
  await endSessions(visit);
  clearCookie(visit.services, visit.response, "session");
  redirectWith(visit, "/login", farewell);
}

async function deleteAccount(visit: SignedIn): Promise<void> {
  await visit.services.store.deleteReader(visit.session.readerId);
  await signOut(visit, DELETED);
}

const download = ({ services, response, session }: SignedIn) =>
  sendDownload(response, "flag-playground-data.json", exportAccount(services, session));

export function accountRoutes(router: Router, services: Services): void {
  router.get("/account", signedIn(services, showing("pages/account")));
  router.get("/account/data.json", signedIn(services, download));
  router.get("/account/delete", signedIn(services, showing("pages/account-delete")));
  router.post("/account/delete", signedIn(services, deleteAccount));
  // Counted as a page view, so that a reader who has run out of writes can still sign out.
  router.post(
    "/logout",
    signedIn(services, signOut, () => "pages"),
  );
}
