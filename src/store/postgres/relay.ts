import { randomUUID } from "node:crypto";
import pg from "pg";
import type { ChangeFeed, StoreChange } from "../changes.js";
import { connectionSettings, type Query } from "./database.js";

const CHANNEL = "flag_playground";
const RETRY_MS = 250;
const HEARTBEAT_MS = 10_000;

/** Carries changes between servers with LISTEN and NOTIFY. */
export class Relay {
  private readonly serverId = randomUUID();
  private client: pg.Client | undefined;
  private timer: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(
    private readonly url: string,
    private readonly changes: ChangeFeed,
  ) {}

  /** Inside a transaction, the others hear of the change when it commits. */
  async announce(query: Query, change: StoreChange): Promise<void> {
    await query("SELECT pg_notify($1, $2)", CHANNEL, JSON.stringify({ from: this.serverId, change }));
  }

  async listen(): Promise<void> {
    const client = new pg.Client({ ...connectionSettings(this.url), query_timeout: HEARTBEAT_MS });
    this.client = client;
    const drop = () => this.drop(client);
    client.on("error", drop).on("end", drop);
    client.on("notification", ({ payload }) => this.receive(payload));
    try {
      await client.connect();
      await client.query(`LISTEN ${CHANNEL}`);
    } catch {
      return drop();
    }
    if (this.client !== client) return;
    this.changes.setFollowing(true);
    // A connection that died silently would otherwise look like a quiet one.
    this.timer = setInterval(() => client.query("SELECT 1").catch(drop), HEARTBEAT_MS);
  }

  private receive(payload = ""): void {
    let message: { from: string; change?: StoreChange };
    try {
      message = JSON.parse(payload) ?? {};
    } catch {
      message = { from: "" };
    }
    if (message.from !== this.serverId) this.changes.publish(message.change ?? { type: "reset" });
  }

  private drop(client: pg.Client): void {
    if (this.client !== client) return;
    this.client = undefined;
    clearTimeout(this.timer);
    client.end().catch(() => {});
    if (this.isClosed) return;
    this.changes.setFollowing(false);
    this.timer = setTimeout(() => void this.listen(), RETRY_MS);
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
    if (this.client) this.drop(this.client);
  }
}
