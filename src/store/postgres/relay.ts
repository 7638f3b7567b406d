import { randomUUID } from "node:crypto";
import pg from "pg";
import type { ChangeFeed, StoreChange } from "../changes.js";
import type { StoreLog } from "../store.js";
import { hangUp } from "./connection.js";
import type { Query } from "./database.js";

const CHANNEL = "flag_playground";
const TEST_CHANNEL = "flag_playground_test";
const RECONNECT_MS = 250;
const TEST_EVERY_MS = 10_000;
const TEST_WAIT_MS = 2000;

const LOST = "the connection to the database was lost";
const UNHEARD = "a test notification went unheard, as happens behind a pooler in transaction mode";

/** Carries changes between servers with LISTEN and NOTIFY, and keeps checking that they arrive. */
export class Relay {
  private senderId = randomUUID();
  private client: pg.Client | undefined;
  private timer: NodeJS.Timeout | undefined;
  private state: "starting" | "hearing" | "deaf" | "closed" = "starting";

  constructor(
    private readonly settings: pg.ClientConfig,
    private readonly query: Query,
    private readonly changes: ChangeFeed,
    private readonly log: StoreLog,
  ) {}

  /** Inside a transaction, the others hear of the change when it commits. */
  async announce(query: Query, change: StoreChange): Promise<void> {
    await query("SELECT pg_notify($1, $2)", CHANNEL, JSON.stringify({ from: this.senderId, change }));
  }

  /** Treats what this server has announced so far as another's, so that a commit which lands late is heard here too. */
  disownAnnouncements(): void {
    this.senderId = randomUUID();
  }

  async listen(): Promise<void> {
    const client = new pg.Client({ ...this.settings, query_timeout: TEST_EVERY_MS });
    this.client = client;
    const drop = () => this.drop(client, LOST);
    client.on("error", drop).on("end", drop);
    client.on("notification", ({ channel, payload }) => channel === CHANNEL && this.receive(payload));
    try {
      await client.connect();
      await client.query(`LISTEN ${CHANNEL}; LISTEN ${TEST_CHANNEL}`);
    } catch {
      return drop();
    }
    await this.test(client);
  }

  /** A connection that has died silently, or that a pooler has lent to others, looks just like a quiet one. */
  private async test(client: pg.Client): Promise<void> {
    const isHeard = await this.hearsItself(client).catch(() => undefined);
    if (this.client !== client) return;
    if (!isHeard) return this.drop(client, isHeard === false ? UNHEARD : LOST);
    if (this.state === "deaf") this.log.info("Database notifications are arriving again.");
    if (this.state !== "hearing") this.changes.setFollowing(true);
    this.state = "hearing";
    this.timer = setTimeout(() => void this.test(client), TEST_EVERY_MS);
  }

  private hearsItself(client: pg.Client): Promise<boolean> {
    const word = randomUUID();
    let hear: (notification: pg.Notification) => void;
    return new Promise<boolean>((resolve, reject) => {
      hear = ({ payload }) => payload === word && resolve(true);
      client.on("notification", hear);
      this.query("SELECT pg_notify($1, $2)", TEST_CHANNEL, word).then(
        () => setTimeout(resolve, TEST_WAIT_MS, false).unref(),
        reject,
      );
    }).finally(() => client.off("notification", hear));
  }

  private receive(payload = ""): void {
    let message: { from: string; change?: StoreChange };
    try {
      message = JSON.parse(payload) ?? {};
    } catch {
      message = { from: "" };
    }
    if (message.from !== this.senderId) this.changes.publish(message.change ?? { type: "reset" });
  }

  private drop(client: pg.Client, reason: string): void {
    if (this.client !== client) return;
    this.client = undefined;
    clearTimeout(this.timer);
    hangUp(client);
    if (this.state === "closed") return;
    const isLasting = this.state === "deaf" && reason === UNHEARD;
    if (this.state !== "deaf") {
      this.log.warn(
        `Database notifications are not arriving: ${reason}. Until they do, every request reads the database, and streams hear of other servers' changes late.`,
      );
      this.state = "deaf";
      this.changes.setFollowing(false);
    }
    this.timer = setTimeout(() => void this.listen(), isLasting ? TEST_EVERY_MS : RECONNECT_MS);
  }

  close(): void {
    this.state = "closed";
    clearTimeout(this.timer);
    if (this.client) this.drop(this.client, LOST);
  }
}
