import type { Request } from "express";
import { type Access, type ApiKey, allows } from "../auth/keys.js";
import { hashSecret } from "../auth/secrets.js";
import { own } from "../engine/records.js";
import type { Config } from "../engine/types.js";
import { HttpError } from "./http-error.js";
import { clientOf } from "./rate-limits.js";
import type { Services } from "./services.js";

export async function keyWithHash(
  { keys, limits }: Services,
  request: Request,
  hash: string | undefined,
  missing: string,
) {
  const key = hash === undefined ? undefined : await keys.find(hash);
  if (!key) {
    await limits.count("badKeys", clientOf(request));
    throw new HttpError(
      401,
      hash === undefined ? missing : "This key is not valid. It may have been revoked; make one at /connect.",
    );
  }
  await limits.count("api", key.readerId);
  return key;
}

/** Cookies are never looked at, which is what makes it safe to answer any origin. */
export async function authorise(services: Services, request: Request, needed: Access): Promise<ApiKey> {
  const secret = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1] ?? request.get("x-api-key");
  const missing = 'Send a key as "Authorization: Bearer fp_…" or "X-API-Key: fp_…". Make one at /connect.';
  const key = await keyWithHash(services, request, secret ? hashSecret(secret) : undefined, missing);
  if (!allows(key, needed))
    throw new HttpError(403, `This needs a key with ${needed} access; this key has ${key.access} access.`);
  return key;
}

export function requireEnvironment(config: Config, { environment }: ApiKey): void {
  if (own(config.environments, environment)) return;
  throw new HttpError(403, `This key is for the environment "${environment}", which no longer exists.`);
}
