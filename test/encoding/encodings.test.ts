import iconv from "iconv-lite";
import { expect, it } from "vitest";
import { decodeText } from "../../src/encoding/decode.ts";
import { decodeConfigFile } from "../../src/flag-files/config-bytes.ts";
import { tableOf } from "../support/tables.js";

const csv = (names) =>
  `id,name\n${names
    .split(",")
    .map((name, id) => `${id},${name}`)
    .join("\n")}`;

const NAMES = [
  ["Shift-JIS", "田中,山田 太郎,佐藤 花子,鈴木 一郎,高橋 さくら,東京,株式会社サンプル,大阪府,伊藤,渡辺,小林"],
  ["GBK", "张三,李四,王小明,北京市,上海,中国人民大学,陈大文,刘国华,有限公司,赵,杨丽,黄海"],
  ["Big5", "王小明,台北,陳大文,林美玲,有限公司,高雄市,張中和,李國華,黃人天,澳洲,台中"],
  ["EUC-KR", "김민수,이지은,박서준,서울,대한민국,정하나,이수지,한가인,부산,고은아,주식회사"],
  ["Windows-1251", "Москва,Бахрейн,Иван Петров,Анна Смирнова,Новосибирск,Ольга Иванова,Сергей Попов,Ростов на Дону"],
  ["KOI8-R", "Москва,Иван Петров,Анна Смирнова,Новосибирск,Ольга Иванова,Сергей Попов,Ростов на Дону"],
  ["Windows-1250", "Łódź,Wałęsa,Michał Dąbrowski,Wrocław,Śląsk,Małgorzata"],
];

it.each([...NAMES, ["Windows-1254", "Ayşe Yılmaz,Barış,Işık,Gül"]])(
  "reads %s, and says so",
  async (encoding, names) => {
    const { rows, notes } = await tableOf(iconv.encode(csv(names), encoding));
    expect(String(rows.map(({ cells }) => cells[1]))).toBe(names);
    expect(notes).toEqual([expect.stringContaining(`read as ${encoding}`)]);
  },
);

it.each(NAMES)("reads one name in %s or refuses it, but never garbles it", (encoding, names) => {
  const outcomes = names.split(",").map((name) => {
    try {
      const { text } = decodeText(iconv.encode(csv(name), encoding));
      return text === csv(name) ? "" : `${name} as ${text}`;
    } catch ({ message }) {
      return /Line 2 is not UTF-8/.test(message) ? "" : message;
    }
  });
  expect(outcomes.filter(Boolean)).toEqual([]);
});

it("names the code pages that a short text could be in", () => {
  expect(() => decodeText(iconv.encode(csv("王明"), "GBK"))).toThrow(/could be .*GBK/);
});

it.each(
  "Zoë|“€5”|O’Brien|“I’m here”|Conceição|Þórður|Hääyö|à|É|«été»|«\u00a0à\u00a0»|25°C|m²|½|€€€|£5|Šašo|Größe|Müller–Lüdenscheidt|¿Qué?|¡Sí!|Nº 5|ACME®™|Œuvre…|•••|ÅÄÖ AB;Åsa;Örjan;Malmö|“A”|“Hi”|—|5×3|©2025|l´été".split(
    "|",
  ),
)("keeps reading %s as Windows-1252", (name) => {
  expect(decodeText(iconv.encode(csv(name), "windows-1252"))).toEqual({ text: csv(name), encoding: "Windows-1252" });
});

it("reads a config with the same decoder", () => {
  const config = { environments: { production: { description: "本番環境です" } } };
  expect(JSON.parse(decodeConfigFile(iconv.encode(JSON.stringify(config), "Shift-JIS")))).toEqual(config);
});

it("does not take GBK with a Western accent for Big5", () => {
  expect(() => decodeText(iconv.encode(csv("计困覆垛,Zürich"), "GBK"))).toThrow(/could be GBK.*Big5/);
});
