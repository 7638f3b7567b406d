import { z } from "zod";
import type { Services } from "../../../api/services.js";
import type { Session } from "../../../auth/sessions.js";
import { parseStored, versionIn } from "../../../store/stored-json.js";

/** Stored JSON goes out as it is. Anything damaged goes out as a string, so that nothing is withheld. */
const asJson = (text: string) => (parseStored(z.unknown(), text) === undefined ? JSON.stringify(text) : text.trim());

/** Everything kept about a reader, as one JSON document, made a piece at a time since a history can be large. */
export async function* exportAccount({ store, keys, progress, workspaces }: Services, { readerId, email }: Session) {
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
  yield `,\n"pendingUpload": ${asJson((await store.read(readerId, "upload"))?.text ?? "null")},\n"history": [`;
  const newest = versionIn(configText) ?? Number.MAX_SAFE_INTEGER;
  for (const [position, entry] of (await workspaces.history.entries(readerId, newest)).entries()) {
    const config = (await store.revision(readerId, entry.version))?.config ?? "null";
    yield `${position > 0 ? "," : ""}\n${JSON.stringify(entry).slice(0, -1)},"config":${asJson(config)}}`;
  }
  yield "]\n}\n";
}
