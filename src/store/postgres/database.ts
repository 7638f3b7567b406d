import pg from "pg";
import { ReaderMissing, StoreUnavailable } from "../store.js";

export type Query = <Row extends pg.QueryResultRow>(sql: string, ...values: unknown[]) => Promise<Row[]>;

const FOREIGN_KEY_VIOLATION = "23503";
/** Connection, resources (a full disk), shutdown, system error, read-only standby. */
const OUTAGE_CODES = /^(08|53|57|58|25006)/;

export function connectionSettings(connectionString: string): pg.ClientConfig {
  return {
    connectionString,
    connectionTimeoutMillis: 3000,
    query_timeout: 20_000,
    keepAlive: true,
    application_name: "flag-playground",
  };
}

function translate(cause: unknown): never {
  if (cause instanceof pg.DatabaseError) {
    if (cause.code === FOREIGN_KEY_VIOLATION) throw new ReaderMissing();
    if (cause.severity !== "FATAL" && !OUTAGE_CODES.test(cause.code ?? "")) throw cause;
  }
  throw new StoreUnavailable("The database is not answering. Try again in a moment.", { cause });
}

function queryOn(client: pg.Pool | pg.PoolClient): Query {
  return async (sql, ...values) => (await client.query(sql, values).catch(translate)).rows;
}

/** A pool whose failures arrive as the store's own errors. */
export class Database {
  private readonly pool: pg.Pool;
  readonly query: Query;

  constructor(url: string) {
    this.pool = new pg.Pool(connectionSettings(url));
    // A dropped connection also fails the query that uses it, which is where it is reported.
    this.pool.on("error", () => {});
    this.pool.on("connect", (client) => client.on("error", () => {}));
    this.query = queryOn(this.pool);
  }

  async transaction<Result>(run: (query: Query) => Promise<Result>): Promise<Result> {
    const client = await this.pool.connect().catch(translate);
    const query = queryOn(client);
    try {
      await query("BEGIN");
      const result = await run(query);
      await query("COMMIT");
      client.release();
      return result;
    } catch (error) {
      // Closing the connection rolls back, whatever state it is in.
      client.release(true);
      throw error;
    }
  }

  close(): Promise<void> {
    return this.pool.end();
  }
}
