import { z } from "zod";
import type { Session } from "../../../auth/sessions.js";
import type { Services } from "../../../server/services.js";
import { DOCUMENT_NAMES, type DocumentName, type Store, type Token } from "../../../store/store.js";
import { parseStored, versionIn } from "../../../store/stored-json.js";

/** Stored JSON goes out as it is. Anything damaged goes out as a string, so that nothing is withheld. */
const asJson = (text: string) => (parseStored(z.unknown(), text) === undefined ? JSON.stringify(text) : text.trim());

const UPLOADS: DocumentName[] = ["users", "original", "upload"];

const datesOf = ({ createdAt, expiresAt }: Token) => ({
  createdAt: new Date(createdAt).toISOString(),
  expiresAt: expiresAt && new Date(expiresAt).toISOString(),
});

/** Includes versions past the config's own, which a crash or a hand edit can leave. */
async function* exportHistory(store: Store, readerId: string) {
  for (const [position, line] of (await store.history(readerId, Number.MAX_SAFE_INTEGER)).entries()) {
    const version = versionIn(line);
    const revision = version === undefined ? undefined : await store.revision(readerId, version);
    const entry = version === undefined ? `{"damagedEntry":${JSON.stringify(line)}}` : line.trim();
    yield `${position > 0 ? "," : ""}\n${entry.slice(0, -1)},"detail":${asJson(revision?.detail ?? "null")}`;
    yield `,"config":${asJson(revision?.config ?? "null")}}`;
  }
}

/** Everything kept about a reader but secrets, as one JSON document, made a piece at a time since a history can be large. */
export async function* exportAccount({ store, keys, progress }: Services, { readerId, email }: Session) {
  const configText = (await store.read(readerId, "config"))?.text ?? "";
  const small = {
    email,
    keys: (await keys.list(readerId)).map(({ label, hint, environment, access, createdAt }) => ({
      label,
      hint,
      environment,
      access,
      createdAt: new Date(createdAt).toISOString(),
    })),
    signIns: (await store.listTokens(readerId, "session")).map(datesOf),
    signInLinks: (await store.listTokens(readerId, "link")).map((link) => ({ ...datesOf(link), next: link.data.next })),
    progress: { walkthroughStep: await progress.step(readerId), solvedChallenges: await progress.solved(readerId) },
  };
  yield `${JSON.stringify(small, null, 2).slice(0, -2)},\n"config": ${asJson(configText)},\n"uploadedUsers": [`;
  const userLines = (await store.read(readerId, "users"))?.text.trimEnd().split("\n") ?? [];
  for (let start = 0; start < userLines.length; start += 200) {
    yield `${start > 0 ? "," : ""}\n${userLines
      .slice(start, start + 200)
      .map(asJson)
      .join(",\n")}`;
  }
  yield `],\n"originalUpload": ${asJson((await store.read(readerId, "original"))?.text ?? "null")}`;
  yield `,\n"pendingUpload": ${asJson((await store.read(readerId, "upload"))?.text ?? "null")}`;
  for (const name of DOCUMENT_NAMES.filter((each) => !UPLOADS.includes(each))) {
    yield `,\n"${name}": ${asJson((await store.read(readerId, name))?.text ?? "null")}`;
  }
  yield ',\n"history": [';
  yield* exportHistory(store, readerId);
  yield "]\n}\n";
}
