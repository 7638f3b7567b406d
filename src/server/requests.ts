import type { Request } from "express";
import type { AppSettings } from "./services.js";

export const isPublicHttps = ({ baseUrl }: AppSettings) => baseUrl?.startsWith("https:") ?? false;

export function publicOrigin(settings: AppSettings, request: Request): string {
  return settings.baseUrl ?? `${request.protocol}://${request.host}`;
}

export function queryText(request: Request, name: string): string | undefined {
  const value = request.query[name];
  return typeof value === "string" ? value : undefined;
}

/** The tag of the config that a listener has. */
export const lastSeen = (request: Request) => request.get("last-event-id") ?? queryText(request, "seen");
