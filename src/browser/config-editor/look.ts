import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";

// Every colour is one of the page's tokens, so light and dark follow the page.
const theme = EditorView.theme({
  "&": {
    height: "100%",
    border: "1px solid var(--line-strong)",
    borderRadius: "var(--radius-s)",
    background: "var(--surface)",
    color: "var(--ink)",
    fontSize: "var(--text-s)",
    overflow: "hidden",
  },
  "&.cm-focused": { outline: "2px solid var(--accent)", outlineOffset: "-1px" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.55" },
  ".cm-content": { caretColor: "var(--ink)" },
  ".cm-gutters": { border: "0", background: "var(--sunken)", color: "var(--muted)" },
  ".cm-activeLineGutter": { background: "var(--info-soft)", color: "var(--ink)" },
  ".cm-searchMatch": { background: "var(--warning-soft)" },
  ".cm-searchMatch-selected": { outline: "1px solid var(--warning)" },
  ".cm-panels": { borderColor: "var(--line)", background: "var(--sunken)", color: "var(--ink)" },
  ".cm-textfield, .cm-button": {
    minHeight: "1.5rem",
    border: "1px solid var(--line-strong)",
    borderRadius: "var(--radius-s)",
    background: "var(--surface)",
    color: "var(--ink)",
    fontSize: "inherit",
  },
  ".has-problem": { background: "var(--danger-soft)", boxShadow: "inset 3px 0 var(--danger)" },
  ".problem": {
    padding: "2px var(--space-3) 4px",
    background: "var(--danger-soft)",
    boxShadow: "inset 3px 0 var(--danger)",
    color: "var(--danger)",
    font: "500 var(--text-s) / 1.4 var(--sans)",
    whiteSpace: "normal",
  },
});

const colours = HighlightStyle.define([
  { tag: tags.propertyName, color: "var(--ink)" },
  { tag: tags.string, color: "var(--success)" },
  { tag: [tags.number, tags.atom, tags.bool, tags.null], color: "var(--accent)" },
  { tag: tags.comment, color: "var(--muted)", fontStyle: "italic" },
]);

export const look = [theme, syntaxHighlighting(colours)];
