// The fields of the page that shows a users file: reading them, and filling them in.
import type { Choices } from "../../../user-files/choices.js";
import { COLUMN_KINDS, type Question } from "../../../user-files/choices.js";
import type { UsersFile } from "../../../user-files/read.js";
import type { FieldError, Form } from "../../forms/form.js";
import { cellText } from "../../models/context.js";

/** The questions about which rows are users. Each answer decides what the later ones are about. */
const ROW_TOPICS = ["sheet", "list", "header"];
const KIND_LABELS = { text: "Text", number: "Number", boolean: "True or false", date: "Date", list: "List" };

const rowQuestions = ({ questions }: UsersFile) => questions.filter(({ topic }) => ROW_TOPICS.includes(topic));
const spellingQuestions = ({ questions }: UsersFile) => questions.filter(({ column }) => column !== "");
const questionModel = (question: Question) => ({ ...question, answer: question.answer });
const isOpen = ({ answer }: Question) => answer === undefined;

const changedTopic = (form: Form) =>
  ROW_TOPICS.findIndex(
    (topic) => form.has(topic) && form.has(`seen-${topic}`) && form.text(topic) !== form.text(`seen-${topic}`),
  );

/** Whether the reader has chosen other rows than the page showed. */
export const choosesOtherRows = (form: Form) => changedTopic(form) >= 0;

export function rowChoicesFrom(form: Form): Choices {
  const topics = choosesOtherRows(form) ? ROW_TOPICS.slice(0, changedTopic(form) + 1) : ROW_TOPICS;
  const answer = (topic: string) => (topics.includes(topic) && form.has(topic) ? form.text(topic) : undefined);
  const header = answer("header");
  return { sheet: answer("sheet"), list: answer("list"), header: header ? header === "yes" : undefined };
}

/** A column's name travels in a hidden field, since it may be any text. */
export function choicesFrom(form: Form): Choices {
  if (choosesOtherRows(form)) return rowChoicesFrom(form);
  const answers = form.rows("topic", (row) => ({
    topic: form.text(`topic-${row}`),
    column: form.text(`column-${row}`),
    value: form.text(`answer-${row}`),
  }));
  const about = (wanted: string) =>
    Object.fromEntries(answers.filter(({ topic }) => topic === wanted).map(({ column, value }) => [column, value]));
  const columns = form.rows("source", (row) => ({
    header: form.text(`source-${row}`),
    name: form.trimmed(`name-${row}`) || undefined,
    type: COLUMN_KINDS.find((kind) => kind === form.text(`type-${row}`)),
  }));
  return {
    ...rowChoicesFrom(form),
    key: form.text("key") || undefined,
    dateOrder: about("dateOrder"),
    decimal: about("decimal"),
    columns: columns.filter(({ name, type }) => name ?? type),
  };
}

/** What stands in the way of saving. */
export function openQuestions(file: UsersFile, choices: Choices): FieldError[] {
  const keyMessage = (message: string) => (choices.key ? message : "Choose the column that identifies a user.");
  return file.questions.filter(isOpen).map((question) => {
    const { topic, column, message } = question;
    if (topic === "key") return { field: "key", message: keyMessage(message) };
    return { field: column ? `answer-${spellingQuestions(file).indexOf(question)}` : topic, message };
  });
}

export function fieldsModel(file: UsersFile, choices: Choices) {
  const keyQuestion = file.questions.find(({ topic }) => topic === "key");
  const isUsable = (header: string) => keyQuestion?.options.some(({ value }) => value === header) ?? true;
  return {
    rowQuestions: rowQuestions(file).map(questionModel),
    keyProblem: keyQuestion?.message,
    keyOptions: file.headers.map((value) => ({
      value,
      label: isUsable(value) ? value : `${value} (has gaps or repeats)`,
    })),
    questions: spellingQuestions(file).map(questionModel),
    columnFields: file.sources.map(({ header, kind, example }, position) => {
      const { name, type } = choices.columns?.find((column) => column.header === header) ?? {};
      const automatic = type ? "Auto" : `Auto: ${KIND_LABELS[kind].toLowerCase()}`;
      return {
        header,
        name,
        type,
        usualName: file.headers[position],
        example: cellText(example, 40),
        typeOptions: [
          { value: "", label: automatic },
          ...COLUMN_KINDS.map((value) => ({ value, label: KIND_LABELS[value] })),
        ],
      };
    }),
  };
}
