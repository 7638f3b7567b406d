import { parse } from "cookie";
import type { Request, Response } from "express";
import { isPublicHttps } from "../api/http.js";
import type { Services } from "../api/services.js";

type CookieName = "session" | "visitor" | "flash";

/** The `__Host-` prefix keeps a neighbouring subdomain from planting the cookie. */
const fullName = (services: Services, name: CookieName) =>
  `${isPublicHttps(services.settings) ? "__Host-" : ""}fp_${name}`;

function optionsFor(services: Services, response: Response) {
  return { httpOnly: true, sameSite: "lax", secure: isPublicHttps(services.settings) || response.req.secure } as const;
}

export function readCookie(services: Services, request: Request, name: CookieName): string | undefined {
  const signed = parse(request.headers.cookie ?? "")[fullName(services, name)];
  return signed && services.signer.verify(name, signed);
}

export function setCookie(
  services: Services,
  response: Response,
  name: CookieName,
  value: string,
  maxAge?: number,
): void {
  const options = { ...optionsFor(services, response), ...(maxAge && { maxAge }) };
  response.cookie(fullName(services, name), services.signer.sign(name, value), options);
}

export function clearCookie(services: Services, response: Response, name: CookieName): void {
  response.clearCookie(fullName(services, name), optionsFor(services, response));
}
