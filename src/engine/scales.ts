// The ordered kinds of value, which the range operators compare.
import type { Scalar } from "../support/json.js";
import { assertDefined, getOrAdd } from "../support/records.js";
import { compareVersions, readInstant, readNumber, readVersion } from "./values.js";

type Reader<Point> = (value: Scalar) => Point | undefined;

/** Remembers what values were read as, for a caller that puts the same ones to many conditions. */
export class Readings {
  private readonly byReader = new Map<Reader<unknown>, Map<Scalar, unknown>>();

  of<Point>(value: Scalar, read: Reader<Point>): Point | undefined {
    const points = getOrAdd(this.byReader, read, () => new Map());
    let point = points.get(value);
    if (point === undefined) {
      point = read(value) ?? null;
      points.set(value, point);
    }
    return (point ?? undefined) as Point | undefined;
  }
}

export interface Scale {
  name: "number" | "version" | "date";
  /** For messages: "a number, such as 10 or 2.5". */
  expects: string;
  canRead(value: Scalar): boolean;
  /** Gives a negative number for an input below `bound`, a positive one above it, and NaN for an unreadable one. */
  compareTo(bound: Scalar): (input: Scalar, readings?: Readings) => number;
}

function scale<Point>(
  name: Scale["name"],
  expects: string,
  read: Reader<Point>,
  compare: (a: Point, b: Point) => number,
): Scale {
  return {
    name,
    expects,
    canRead: (value) => read(value) !== undefined,
    compareTo(bound) {
      const boundPoint = assertDefined(read(bound));
      return (input, readings) => {
        const point = readings ? readings.of(input, read) : read(input);
        return point === undefined ? Number.NaN : compare(point, boundPoint);
      };
    },
  };
}

const compareNumbers = (a: number, b: number) => (a < b ? -1 : a > b ? 1 : 0);

export const NUMBERS = scale("number", "a number, such as 10 or 2.5", readNumber, compareNumbers);
export const VERSIONS = scale("version", "a version, such as 2.1 or 2.1.0-rc.1", readVersion, compareVersions);
export const DATES = scale(
  "date",
  "an ISO 8601 date, such as 2026-03-01 or 2026-03-01T09:30:00Z",
  readInstant,
  compareNumbers,
);
