/** `reset` means that changes may have been missed, so nothing remembered can be trusted. */
export type StoreChange = { type: "config" | "tokens" | "deleted"; readerId: string } | { type: "reset" };

/** Tells caches and open streams what changed, on this server or another. */
export class ChangeFeed {
  private readonly listeners = new Set<(change: StoreChange) => void>();
  private published = 0;
  private isFollowing = true;

  subscribe(listener: (change: StoreChange) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  publish(change: StoreChange): void {
    this.published++;
    for (const listener of this.listeners) listener(change);
  }

  /** Whether other servers' changes are arriving. */
  setFollowing(isFollowing: boolean): void {
    this.isFollowing = isFollowing;
    this.publish({ type: "reset" });
  }

  /** Call before a read. The result tells, after it, whether what was read may be kept until the next change. */
  watch(): () => boolean {
    const published = this.published;
    return () => this.isFollowing && this.published === published;
  }
}
