import type { RequestHandler } from "express";
import type { Services } from "../../api/services.js";
import { hashSecret } from "../../auth/secrets.js";
import { readCookie } from "../cookies.js";

export function sessionFromCookie(services: Services): RequestHandler {
  return async (request, response, next) => {
    const secret = readCookie(services, request, "session");
    response.locals.session = secret ? await services.sessions.find(hashSecret(secret)) : undefined;
    next();
  };
}
