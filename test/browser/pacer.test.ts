import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { Pacer } from "../../src/browser/pacer.ts";

let sent;
beforeEach(() => {
  vi.useFakeTimers();
  sent = new Map();
});
afterEach(() => vi.useRealTimers());

const request = (name, ms) => (signal) => {
  sent.set(name, signal);
  return new Promise((resolve) => setTimeout(resolve, ms, name));
};
const states = () => [...sent].map(([name, { aborted }]) => (aborted ? `${name} aborted` : name));

it("lets a request finish, then sends only the newest of those that waited", async () => {
  const pacer = new Pacer();
  const first = pacer.inTurn(request("a", 200));
  await vi.advanceTimersByTimeAsync(0);
  const later = [pacer.inTurn(request("b", 0)), pacer.inTurn(request("c", 0))];
  await vi.advanceTimersByTimeAsync(199);
  expect(states()).toEqual(["a"]);
  await vi.runAllTimersAsync();
  expect(await Promise.all([first, ...later])).toEqual(["a", undefined, "c"]);
});

it("keeps the gap after a quick reply", async () => {
  const pacer = new Pacer(600);
  pacer.atOnce(request("a", 1));
  pacer.inTurn(request("b", 1));
  await vi.advanceTimersByTimeAsync(599);
  expect(sent.has("b")).toBe(false);
  await vi.advanceTimersByTimeAsync(1);
  expect(sent.has("b")).toBe(true);
});

it("gives up on a reply that hangs, and waits longer for the next", async () => {
  const pacer = new Pacer();
  pacer.inTurn(request("a", 60_000));
  await vi.advanceTimersByTimeAsync(0);
  pacer.inTurn(request("b", 60_000));
  await vi.advanceTimersByTimeAsync(1000);
  pacer.inTurn(request("c", 0));
  await vi.advanceTimersByTimeAsync(1999);
  expect(states()).toEqual(["a aborted", "b"]);
});

it("lets an urgent request replace the others, and never gives up on it", async () => {
  const pacer = new Pacer();
  pacer.inTurn(request("a", 200));
  await vi.advanceTimersByTimeAsync(0);
  pacer.inTurn(request("b", 0));
  pacer.atOnce(request("urgent", 5000));
  pacer.inTurn(request("c", 0));
  await vi.advanceTimersByTimeAsync(4999);
  expect(states()).toEqual(["a aborted", "urgent"]);
});
