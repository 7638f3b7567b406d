import type { Logger } from "pino";
import { Keys } from "../auth/keys.js";
import { Links, type MailSettings } from "../auth/links.js";
import { Signer } from "../auth/secrets.js";
import { Sessions } from "../auth/sessions.js";
import { isLessonFlag } from "../learn/lesson-keys.js";
import { Progress } from "../learn/progress.js";
import type { Store } from "../store/store.js";
import { Workspaces } from "../workspace/workspaces.js";
import { RateLimits } from "./rate-limits.js";
import { Streams } from "./streams.js";

export interface AppSettings {
  /** The public origin, with no slash at the end. */
  baseUrl: string | undefined;
  trustProxy: number | string | false;
  mail: MailSettings | undefined;
  /** Anyone may sign in as anyone, so only this machine is answered. */
  isLoopbackOnly: boolean;
  secret: string | undefined;
  rateLimit: boolean;
}

/** What the routes work with. */
export type Services = Awaited<ReturnType<typeof createServices>>;

export async function createServices(store: Store, settings: AppSettings, log: Logger) {
  const workspaces = new Workspaces(store, isLessonFlag);
  return {
    store,
    settings,
    log,
    workspaces,
    signer: new Signer(settings.secret ?? (await store.secret())),
    sessions: new Sessions(store),
    progress: new Progress(store),
    keys: new Keys(store),
    links: settings.mail && (await Links.open(store, settings.mail)),
    streams: new Streams(store.changes, workspaces.configs),
    limits: new RateLimits(settings.rateLimit),
  };
}
