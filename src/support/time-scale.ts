// Lays time along the slider's track. The server draws by it, and the browser reads the thumb by it.

export const TRACK_LENGTH = 1000;

/** Ascending in both. Between two anchors, time runs evenly. */
export type Anchor = { time: number; place: number };

/** What the slider's script is told. */
export interface SliderFacts {
  anchors: Anchor[];
  /** When the marked steps begin. */
  steps: number[];
  now: number;
  zone: string;
  /** The page's answers hold from the first instant until just before the second. Null is for ever. */
  holds: [from: number | null, until: number | null];
}

/** The share of the track that is dealt out evenly, so that steps a minute apart stay apart beside one years away. */
const EVEN_SHARE = 0.6;

/** Takes two or more distinct times in ascending order. */
export function anchorsFor(times: readonly number[]): Anchor[] {
  const [first = 0, last = 0] = [times[0], times.at(-1)];
  return times.map((time, position) => {
    const share = (EVEN_SHARE * position) / (times.length - 1) + ((1 - EVEN_SHARE) * (time - first)) / (last - first);
    return { time, place: Math.round(10 * TRACK_LENGTH * share) / 10 };
  });
}

function convert(anchors: readonly Anchor[], value: number, from: keyof Anchor, to: keyof Anchor): number {
  const next = anchors.findIndex((anchor) => anchor[from] > value);
  const [before, after] = next < 0 ? [anchors.at(-1)] : [anchors[next - 1], anchors[next]];
  if (!before || !after) return (before ?? after)?.[to] ?? 0;
  return before[to] + ((after[to] - before[to]) * (value - before[from])) / (after[from] - before[from]);
}

/** A time beyond either end is placed at that end. */
export const placeOf = (anchors: readonly Anchor[], time: number) => convert(anchors, time, "time", "place");
export const timeAt = (anchors: readonly Anchor[], place: number) => convert(anchors, place, "place", "time");
