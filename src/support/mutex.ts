/** Runs tasks with the same key one after another. */
export class KeyedMutex {
  private readonly tails = new Map<string, Promise<unknown>>();

  runExclusive<Result>(key: string, task: () => Promise<Result>): Promise<Result> {
    const result = (this.tails.get(key) ?? Promise.resolve()).then(task);
    const leave = () => {
      if (this.tails.get(key) === tail) this.tails.delete(key);
    };
    const tail = result.then(leave, leave);
    this.tails.set(key, tail);
    return result;
  }

  async idle(): Promise<void> {
    await Promise.all(this.tails.values());
  }
}
