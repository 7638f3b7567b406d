import type { RequestHandler } from "express";

export function isLoopbackName(name: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(name);
}

/**
 * While anyone may sign in as anyone, listening on loopback is not enough: a web page can point its own name at
 * 127.0.0.1, and a proxy can pass the whole internet through.
 */
export const loopbackOnly: RequestHandler = ({ headers }, response, next) => {
  const isProxied = headers.forwarded ?? headers["x-forwarded-for"] ?? headers["x-real-ip"];
  if (!isProxied && isLoopbackName((headers.host ?? "").replace(/:\d+$/, ""))) return next();
  response
    .status(403)
    .type("text")
    .send(
      "This playground answers only on localhost, with no proxy, because signing in needs no proof. To share it, set SMTP_URL or OPEN_LOGIN.\n",
    );
};
