// What the server and the browser both know about the picture of people.

export const PICTURE_PARAMETERS = ["group", "order", "open", "page", "who"] as const;
export const PICTURE_FIELD = "seen-picture";

export type PictureState = Partial<Record<(typeof PICTURE_PARAMETERS)[number], string>>;

/** The path, query and fragment of `address`, with this state in place of its own. */
export function withPictureState(address: string, state: PictureState): string {
  const url = new URL(address, "http://this.invalid");
  for (const name of PICTURE_PARAMETERS) {
    if (state[name]) url.searchParams.set(name, state[name]);
    else url.searchParams.delete(name);
  }
  return url.pathname.replace(/^\/+/, "/") + url.search + url.hash;
}

export const pictureQuery = (state: PictureState) => withPictureState("/", state).slice("/?".length);

/** Enough to count some users again for other weights of the split being edited. */
export interface Tally {
  /** For each entry of the legend, the users whom the split does not decide. */
  fixed: number[];
  buckets: [bucket: number, users: number][];
}
