import { describe, expect, it } from "vitest";
import { times } from "../support/configs.js";
import { tableOf, usersIn } from "../support/tables.js";

const json = JSON.stringify;
const ann = { id: "u1", plan: "pro" };
const bob = { id: "u2", plan: "free" };
const users = [ann, bob];
const edges = (nodes) => ({ edges: nodes.map((node) => ({ cursor: "c", node })), pageInfo: { hasNextPage: false } });
const pages = users.map((user, page) => ({ id: `req_${page}`, page, data: [user] }));

describe("the list of users", () => {
  it.each([
    ["users", json({ id: "req_1", warnings: [], users })],
    ["users", json({ metadata: [{ id: "page-1" }], users })],
    ["users", json({ groups: [{ id: "g" }], users })],
    ["users", json({ users: { u1: { plan: "pro" }, u2: { plan: "free" } } })],
    ["data", json({ data: users, includes: { users: [{ id: "other" }] } })],
    ["staff", json({ exported: "today", staff: users })],
    ["value", json({ "@odata.context": "x", value: users })],
    ["data.users.edges", json({ data: { users: edges(users) } })],
    ["data.org.members.nodes", json({ data: { org: { id: "o", name: "Acme", members: { nodes: users } } } })],
    ["teams.users", json({ teams: users.map((user) => ({ id: "t", name: "T", users: [user] })) })],
    ["hits.hits", json({ took: 1, hits: { hits: users.map((_source) => ({ _index: "u", _score: 1, _source })) } })],
    ["data", json(pages)],
    ["data", pages.map((page) => json(page)).join("\n")],
    ["data", pages.map((page) => json(page, null, 2)).join("")],
    ["users", json([{ users: [ann] }, { users: [bob] }, { users: [] }])],
    ["pages.items", json({ pages: [{ items: [ann] }, { items: [bob] }] })],
  ])("is found at %s in %s", async (path, content) => {
    expect(await usersIn(content)).toEqual(users);
    expect((await tableOf(content)).notes[0]).toContain(`taken from "${path}" (2 entries)`);
  });

  it.each([json([[ann], [bob]]), json([ann]) + json([bob]), json({ u1: { plan: "pro" }, u2: { plan: "free" } })])(
    "is the top level of %s",
    async (content) => expect(await usersIn(content)).toEqual(users),
  );

  it("has its JSON:API attributes, or its one result, unwrapped", async () => {
    const data = [{ type: "user", id: "u1", attributes: { plan: "pro" }, links: { self: "/u1" } }];
    expect(await usersIn(json({ data }))).toEqual([{ type: "user", ...ann }]);
    expect(await usersIn(json({ data: { user: { ...ann, cart: [{ id: 1 }] } } }))).toMatchObject([ann]);
  });

  it.each([
    [[{ ...ann, cartItems: [{ id: "sku1" }, { id: "sku2" }] }]],
    [[{ ...ann, items: [{ id: 1, price: 2 }] }]],
    [[{ ...ann, items: [] }]],
    [[{ email: "ann@shop.example", contacts: [{ email: "bob@shop.example" }] }]],
    [users.map((user) => ({ ...user, items: [{ id: 1 }] }))],
    [["ann", "bob"].map((handle) => ({ handle, orders: [{ id: 1 }] }))],
  ])("is not a user's own list in %j", async (entries) => {
    expect(await usersIn(entries.map((entry) => json(entry)).join("\n"))).toEqual(entries);
    expect(await usersIn(json({ users: entries }))).toEqual(entries);
  });

  it("is asked for where two are plausible", async () => {
    const content = json({ data: { users: edges([ann]), customers: [bob] } });
    const options = [{ value: "data.users.edges" }, { value: "data.customers" }];
    expect(await tableOf(content)).toMatchObject({
      rows: [],
      questions: [{ topic: "list", answer: undefined, options }],
    });
    expect(await usersIn(content, { list: "data.users" })).toEqual([ann]);
    expect(await usersIn(content, { list: ".data.customers[]" })).toEqual([bob]);
    await expect(tableOf(content, { list: "staff" })).rejects.toThrow(/no list at "staff".*"data.customers"/);
  });

  it("can be changed where one was clearly right", async () => {
    const content = json({ ...ann, cart: [bob] });
    expect(await tableOf(content)).toMatchObject({
      notes: [expect.stringContaining("one user")],
      questions: [{ answer: "." }],
    });
    expect(await usersIn(content, { list: "cart" })).toEqual([bob]);
  });

  it.each([
    [/"users" is empty/, { id: "req_1", users: [], errors: [{ id: 1 }] }],
    [/10,000 users/, { data: { users: times(10_001, (id) => ({ id })) } }],
    [/entry 1.*64 KB/, { data: { users: [{ id: 1, note: "x".repeat(300_000) }] } }],
  ])("is refused with %s", (message, value) => expect(tableOf(json(value))).rejects.toThrow(message));
});

it.each([
  [{ $oid: "65a1f0c2e4b0a1b2c3d4e5f1" }, "65a1f0c2e4b0a1b2c3d4e5f1"],
  [{ $date: "2025-03-14T10:00:00Z" }, "2025-03-14T10:00:00Z"],
  [{ $date: { $numberLong: "1741946400000" } }, "2025-03-14T10:00:00.000Z"],
  [
    [{ $numberInt: "7" }, { $numberDouble: "1.0" }, { $numberDecimal: "12.50" }],
    [7, 1, 12.5],
  ],
  [{ $numberLong: "9007199254740993" }, "9007199254740993"],
  [{ $numberDouble: "NaN" }, undefined],
  [{ $uuid: "3b241101-e2bb-4255-8caf-4136c566a962" }, "3b241101-e2bb-4255-8caf-4136c566a962"],
  [{ $binary: { base64: "OyQRAeK7QlWMr0E2xWapYg==", subType: "04" } }, "3b241101-e2bb-4255-8caf-4136c566a962"],
])("reads MongoDB's %j", async (x, value) => expect(await usersIn(json({ id: 1, x }))).toEqual([{ id: 1, x: value }]));
