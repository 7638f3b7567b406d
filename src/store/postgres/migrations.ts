import { refuseNewerFormat } from "../store.js";
import { type Database, PATIENT_TIME_OUTS, type Query } from "./database.js";

const MIGRATION_LOCK = 0x666c6167;

/**
 * Migration n brings the database to storage format n. Released ones never change.
 * JSON is kept as text, because jsonb reorders keys and refuses \u0000.
 */
const MIGRATIONS = [
  `CREATE TABLE fp_settings (name text PRIMARY KEY, value text NOT NULL);
   CREATE TABLE fp_readers (
     id text PRIMARY KEY,
     version bigint NOT NULL,
     config text NOT NULL,
     stamp uuid NOT NULL DEFAULT gen_random_uuid()
   );
   CREATE TABLE fp_history (
     reader_id text NOT NULL REFERENCES fp_readers ON DELETE CASCADE,
     version bigint NOT NULL,
     entry text NOT NULL,
     detail text NOT NULL,
     config text NOT NULL,
     PRIMARY KEY (reader_id, version)
   );
   CREATE TABLE fp_documents (
     reader_id text NOT NULL REFERENCES fp_readers ON DELETE CASCADE,
     name text NOT NULL,
     content text NOT NULL,
     written_at timestamptz NOT NULL DEFAULT now(),
     stamp uuid NOT NULL DEFAULT gen_random_uuid(),
     PRIMARY KEY (reader_id, name)
   );
   CREATE TABLE fp_tokens (
     hash text PRIMARY KEY,
     kind text NOT NULL,
     reader_id text NOT NULL,
     account_id text REFERENCES fp_readers ON DELETE CASCADE, -- null for a link, which precedes its account
     created_at bigint NOT NULL,
     expires_at bigint,
     data text NOT NULL
   );
   CREATE INDEX ON fp_tokens (reader_id);
   CREATE INDEX ON fp_tokens (account_id);
   CREATE INDEX ON fp_tokens (expires_at);`,
];

async function applyMissing(query: Query): Promise<void> {
  await query("SELECT pg_advisory_xact_lock($1)", MIGRATION_LOCK);
  await query(
    "CREATE TABLE IF NOT EXISTS fp_migrations (version integer PRIMARY KEY, applied_at timestamptz DEFAULT now())",
  );
  const [applied] = await query<{ version: number | null }>("SELECT max(version) AS version FROM fp_migrations");
  const format = applied?.version ?? 0;
  refuseNewerFormat(format, "The database");
  for (const [position, sql] of MIGRATIONS.entries()) {
    if (position < format) continue;
    await query(sql);
    await query("INSERT INTO fp_migrations (version) VALUES ($1)", position + 1);
  }
}

/** Servers that start together wait on the lock, and all but the first find nothing to do. */
export function migrate(database: Database): Promise<void> {
  return database.transaction("migrations", applyMissing, PATIENT_TIME_OUTS);
}
