import { parse } from "cookie";
import type { Request, Response } from "express";
import { isPublicHttps } from "../server/requests.js";
import type { Services } from "../server/services.js";

type CookieName = "session" | "visitor" | "flash";

/** The `__Host-` prefix keeps a neighbouring subdomain from planting the cookie. */
const plainName = ({ settings }: Services, name: CookieName) => `${isPublicHttps(settings) ? "__Host-" : ""}fp_${name}`;

const playgroundName = (services: Services, name: CookieName) =>
  `${plainName(services, name)}_${services.playgroundId}`;

/**
 * A browser sends a host's cookies to all its ports, so each playground writes under names of its own. A sign-in's name
 * has the port too, since copies of one data folder have the same id. A public https site has its host to itself.
 */
function ownName(services: Services, request: Request, name: CookieName): string {
  const { settings } = services;
  if (isPublicHttps(settings) && !new URL(settings.baseUrl ?? "").port) return plainName(services, name);
  const port = name === "session" && /:(\d{1,5})$/.exec(request.headers.host ?? "")?.[1];
  return `${playgroundName(services, name)}${port ? `_${port}` : ""}`;
}

const cookiesOf = (request: Request) => parse(request.headers.cookie ?? "");

function optionsFor(services: Services, response: Response) {
  return { httpOnly: true, sameSite: "lax", secure: isPublicHttps(services.settings) || response.req.secure } as const;
}

/**
 * Every value that may be this playground's, the likeliest first: its own, those set on other ports, and the one under
 * the plain name, which an earlier release wrote. A neighbour may be using those others, so they are only ever read.
 */
export function readCookies(services: Services, request: Request, name: CookieName): string[] {
  const cookies = cookiesOf(request);
  const onAnyPort = Object.keys(cookies).filter((each) => each.startsWith(playgroundName(services, name)));
  const names = [ownName(services, request, name), ...onAnyPort, plainName(services, name)];
  return [...new Set(names.flatMap((each) => services.signer.verify(name, cookies[each] ?? "") ?? []))];
}

/** The session has no single cookie to read: `sessionFromCookie` asks the store which of several is a live sign-in. */
export function readCookie(services: Services, request: Request, name: "visitor" | "flash"): string | undefined {
  return services.signer.verify(name, cookiesOf(request)[ownName(services, request, name)] ?? "");
}

export function setCookie(
  services: Services,
  response: Response,
  name: CookieName,
  value: string,
  maxAge?: number,
): void {
  const options = { ...optionsFor(services, response), ...(maxAge && { maxAge }) };
  response.cookie(ownName(services, response.req, name), services.signer.sign(name, value), options);
}

export function clearCookie(services: Services, response: Response, name: CookieName): void {
  response.clearCookie(ownName(services, response.req, name), optionsFor(services, response));
}
