import type { Router } from "express";
import type { Services } from "../../../api/services.js";
import { clearCookie } from "../../cookies.js";
import { sendDownload } from "../../download.js";
import { redirectWith } from "../../flash.js";
import { render } from "../../render.js";
import { signedIn } from "../../visit.js";
import { exportAccount } from "./export.js";

export function accountRoutes(router: Router, services: Services): void {
  router.get(
    "/account",
    signedIn(services, (visit) => render(visit, "pages/account")),
  );

  router.get(
    "/account/data.json",
    signedIn(services, ({ response, session }) =>
      sendDownload(response, "flag-playground-data.json", exportAccount(services, session)),
    ),
  );

  router.get(
    "/account/delete",
    signedIn(services, (visit) => render(visit, "pages/account-delete")),
  );

  router.post(
    "/account/delete",
    signedIn(services, async (visit) => {
      await services.store.deleteReader(visit.session.readerId);
      clearCookie(services, visit.response, "session");
      redirectWith(visit, "/login", { message: "Your account and everything in it have been deleted." });
    }),
  );
}
