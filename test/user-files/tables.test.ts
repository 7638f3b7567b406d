import { describe, expect, it } from "vitest";
import { tableOf, usersIn } from "../support/tables.js";

const users = [
  { id: "u1", name: "Ann Lee" },
  { id: "u2", name: "Bob" },
];

describe("a printed table", () => {
  it.each(
    Object.entries({
      psql: "app=# select * from users;\n id |  name   \n----+---------\n u1 | Ann Lee\n u2 | Bob\n(2 rows)\n\nTime: 0.4 ms\n",
      "psql in German": " id |  name   \n----+---------\n u1 | Ann Lee\n u2 | Bob\n(2 Zeilen)\n",
      "psql with its first space trimmed": "id |  name   \n----+---------\n u1 | Ann Lee\n u2 | Bob\n(2 rows)",
      "psql in Unicode": " id │  name   \n────┼─────────\n u1 │ Ann Lee\n u2 │ Bob\n(2 rows)\n",
      "psql unaligned": "id|name\nu1|Ann Lee\nu2|Bob\n(2 rows)\n",
      "psql with no border": "id  name   \n-- -------\nu1 Ann Lee\nu2 Bob\n(2 rows)\n",
      mysql:
        "mysql> select * from users;\n+----+---------+\n| id | name    |\n+----+---------+\n| u1 | Ann Lee |\n| u2 | Bob     |\n+----+---------+\n2 rows in set (0.00 sec)\n",
      "sqlite box":
        "┌────┬─────────┐\n│ id │  name   │\n├────┼─────────┤\n│ u1 │ Ann Lee │\n│ u2 │ Bob     │\n└────┴─────────┘\n",
      "sqlite column": "id  name   \n--  -------\nu1  Ann Lee\nu2  Bob    \n",
      sqlcmd: "id   name      \n---- ----------\nu1   Ann Lee   \nu2   Bob       \n\n(2 rows affected)\n",
      "sqlcmd as CSV": "id,name\n--,----\nu1,Ann Lee\nu2,Bob\n\n(2 rows affected)\n",
      duckdb:
        "┌─────────┬─────────┐\n│   id    │  name   │\n│ varchar │ varchar │\n├─────────┼─────────┤\n│ u1      │ Ann Lee │\n│ u2      │ Bob     │\n├─────────┴─────────┤\n│ 2 rows  2 columns │\n└───────────────────┘\n",
      Markdown: "# Users\n\n| id | name |\n|:---|---:|\n| u1 | Ann Lee |\n| u2 | Bob\n\nThat is all.\n",
      "Markdown with no outer bars": "id | name\n:-: | -\nu1 | Ann Lee\nu2 | Bob\n",
    }),
  )("from %s", async (_, content) => {
    expect(await usersIn(content)).toEqual(users);
    expect(await tableOf(content)).toMatchObject({ notes: [expect.stringContaining("not users")], questions: [] });
  });

  it.each([
    ["| id | x |\n|--|--|\n| 1 | a \\| b |", [{ id: "1", x: "a | b" }]],
    [" id |    x\n----+---------\n  1 | 田中|b\n", [{ id: "1", x: "田中|b" }]],
    [" x | id\n---+----\n   |  1\n", [{ id: "1" }]],
    [
      " id |  x  \n----+-----\n  1 | a  +\n    | b\n  2 | C++\n",
      [
        { id: "1", x: "a\nb" },
        { id: "2", x: "C++" },
      ],
    ],
    ["+----+------+\n| id | x    |\n+----+------+\n|  1 | NULL |\n+----+------+", [{ id: "1" }]],
    ["x     id\n----  --\n田中  1 ", [{ id: "1", x: "田中" }]],
    ["x        id\n-------  --\nAnn 田中中  1 ", [{ id: "1", x: "Ann 田中中" }]],
    ["| x    | id |\n|------|----|\n| 田中|b | 1  |", [{ id: "1", x: "田中|b" }]],
    ["id plan\n-- ----\nu100 pro", [{ id: "u100", plan: "pro" }]],
    [" id \n----\n u1\n(1 row)\n", [{ id: "u1" }]],
    ["Users\n-----\nid,x\n1,a", [{ id: "1", x: "a" }]],
  ])("%j keeps its cells", async (content, expected) => expect(await usersIn(content)).toEqual(expected));

  it.each([
    ["┌────┐\n│ id │\n├────┤\n│ 1  │\n│ ·  │\n│ 99 │\n└────┘", /left out part of the table at row 5/],
    ["-[ RECORD 1 ]\nid | 1\nx  | a", /expanded display/],
    ["| id | x |\n|--|--|\n| 1 | a |\n\n| sku | y |\n|---|---|\n| 2 | b |", /second table.*row 5/],
  ])("%j is refused", (content, message) => expect(tableOf(content)).rejects.toThrow(message));
});

describe("a missing header", () => {
  it.each([
    ["ann@shop.example\nbob@shop.example", ["email"]],
    ["ann@shop.example", ["email"]],
    ["17\n18", ["key"]],
    ["cus_9s6X\ncus_4f2A", ["key"]],
    ["3b241101-e2bb-4255-8caf-4136c566a962\n9b241101-e2bb-4255-8caf-4136c566a962", ["key"]],
    ["u1,ann@shop.example,\nu2,bob@shop.example,pro\nu3,cy@shop.example,pro", ["id", "email", "column 3"]],
    ["Ann;2025-03-14\nBob;2023-01-05", ["column 1", "column 2"]],
    ["ann@shop.example,email\nbob@shop.example,phone", ["email", "column 2"]],
  ])("is noticed in %j", async (content, columns) => {
    const table = await tableOf(content);
    expect(table).toMatchObject({ columns, notes: [expect.stringContaining("row 1 was kept as a user")] });
    expect(table.questions).toMatchObject([{ topic: "header", answer: "no" }]);
    expect(table.rows).toHaveLength(content.split("\n").length);
  });

  it.each(["id,2024\n1,5", "who,2024,2025\nann,1,2", "q1,q2\n1,2", "Address\nann@shop.example"])(
    "is not seen in %j",
    async (content) => expect((await tableOf(content)).rows).toHaveLength(1),
  );

  it("is the reader's to decide", async () => {
    expect(await tableOf("ann\nbob")).toMatchObject({
      notes: [expect.stringContaining("read as the header")],
      questions: [{ topic: "header", answer: "yes" }],
    });
    expect(await usersIn("ann\nbob", { header: false })).toEqual([{ key: "ann" }, { key: "bob" }]);
    expect(await usersIn("17\n18", { header: true })).toEqual([{ 17: "18" }]);
  });
});

it.each(
  [
    [['"Bob" Smith', 'Ann "A" Lee', '"Al" and "Cy"']],
    [['"Bob', "Ann", '6 foot 2"']],
    [
      ['"', '""Bob', '"Bob" ', '"a\tb"', '"a\n""b"""'],
      ['"', '""Bob', "Bob", "a\tb", 'a\n"b"'],
    ],
  ].map(([cells, expected = cells]) => [cells, expected]),
)("reads the tab-separated cells %j", async (cells, expected) => {
  const content = `id\tname\n${cells.map((cell, id) => `${id}\t${cell}`).join("\n")}`;
  expect((await usersIn(content)).map(({ name }) => name)).toEqual(expected);
});
