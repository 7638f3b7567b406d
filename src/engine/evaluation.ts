import type { Scalar } from "../support/json.js";
import type { Explanation, SegmentTrace } from "./types.js";

export type Clock = () => number;

/** What one evaluation knows so far. It sees one instant, and works out each segment and flag once. */
export class Evaluation {
  private instant: number | undefined;
  private answers: Map<object, unknown> | undefined;

  constructor(
    readonly key: Scalar,
    private readonly now: Clock,
  ) {}

  /** A clock that throws stands before every step, since evaluating never throws. */
  get time(): number {
    try {
      this.instant ??= Number(this.now());
    } catch {
      this.instant = Number.NEGATIVE_INFINITY;
    }
    return this.instant;
  }

  known<Answer>(subject: object): Answer | undefined {
    return this.answers?.get(subject) as Answer | undefined;
  }

  keep<Answer>(subject: object, answer: Answer): Answer {
    this.answers ??= new Map();
    this.answers.set(subject, answer);
    return answer;
  }
}

/** An evaluation that also keeps the path through each segment and flag. */
export class TracedEvaluation extends Evaluation {
  readonly segments = new Map<string, SegmentTrace>();
  readonly prerequisites = new Map<string, Explanation>();
}
