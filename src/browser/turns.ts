/** At most 800 a minute, which leaves room under the server's limit of 900 previews. */
const GAP_MS = 75;
const PATIENCE_MS = 1000;

const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

/** Runs one request at a time, and of those that were asked for meanwhile only the newest. */
export class Turns {
  private newest = 0;
  private ready: Promise<unknown> = Promise.resolve();
  private patience = PATIENCE_MS;

  dropWaiting(): void {
    this.newest++;
  }

  /** Undefined if a newer request took this one's turn. */
  async take<Result>(request: () => Promise<Result>): Promise<Result | undefined> {
    const ticket = ++this.newest;
    await this.ready;
    if (ticket !== this.newest) return undefined;
    const reply = request();
    // A reply that hangs loses its turn. The next gets longer, so that a slow server is still heard.
    const answered = Promise.race([Promise.allSettled([reply]), pause(this.patience)]).then((settled) => {
      this.patience = settled ? PATIENCE_MS : this.patience * 2;
    });
    this.ready = Promise.all([pause(GAP_MS), answered]);
    return reply;
  }
}
