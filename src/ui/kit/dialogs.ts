import type { Dialog, Host } from "../host.js";
import { motionFor } from "../keys/common.js";
import { drawBox, inner, type Size } from "./box.js";
import { Cursor, Scroll } from "./cursor.js";
import { gap, joined, type Line, lineWidth, span, spread, wrap } from "./line.js";
import { widest } from "./table.js";
import { TextField } from "./text-field.js";

export interface Content {
  title: string;
  /** A function is asked again at each repaint, for text that changes while the dialog is open. */
  body: Line[] | (() => Line[]);
  /** The indent of a line that had to be broken. */
  hang?: number;
}

/** "y yes  n no" */
export function keyHints(hints: (readonly [key: string, what: string])[]): Line {
  return joined(
    hints.map(([key, what]) => [span(key, "accent", "strong"), span(` ${what}`)]),
    gap(2),
  );
}

function widthFor(room: Size, wanted: number): number {
  return Math.min(room.width, Math.max(50, Math.min(100, room.width - 4, wanted + 4)));
}

/** A dialog of text that scrolls, with `last` fixed below it. */
function textDialog(
  { title, body, hang }: Content,
  footer: Line,
  press: Dialog["press"],
  last?: (width: number) => Line,
): Dialog {
  const scroll = new Scroll();
  return {
    press,
    move: (motion) => scroll.move(motion),
    draw(room) {
      const lines = typeof body === "function" ? body() : body;
      const width = widthFor(room, Math.max(widest([...lines, footer, [span(title)]], lineWidth), last ? 72 : 0));
      const wrapped = lines.flatMap((line) => wrap(line, width - 4, hang));
      const extra = last ? [last(width - 4)] : [];
      const size = { width, height: Math.min(room.height, wrapped.length + extra.length + 2) };
      const view = scroll.view(wrapped, inner(size).height - extra.length, (line) => line);
      return drawBox({ ...view, lines: [...view.lines, ...extra], title, footer, focused: true }, size);
    },
  };
}

/** Shows text until Esc, Enter, q or one of `closeKeys` is pressed. */
export function showText(host: Host, content: Content, closeKeys: string[] = []): Promise<void> {
  return host.open<void>((close) => {
    const dialog = textDialog(content, keyHints([["Esc", "close"]]), ({ key }) => {
      const motion = motionFor(key);
      if (motion) dialog.move?.(motion);
      else if (["escape", "enter", "q", ...closeKeys].includes(key)) close();
    });
    return dialog;
  });
}

/** Only `y` agrees. `verb` says what it does. */
export function confirm(host: Host, content: Content, verb: string): Promise<boolean> {
  return host.open<boolean>((close) => {
    const dialog = textDialog(
      content,
      keyHints([
        ["y", verb],
        ["N", "cancel"],
      ]),
      ({ key }) => {
        const motion = motionFor(key);
        if (motion) dialog.move?.(motion);
        else if (["y", "Y", "n", "N", "escape", "enter", "q"].includes(key)) close(key.toLowerCase() === "y");
      },
    );
    return dialog;
  });
}

export interface Question extends Content {
  initial?: string;
  /** The keys besides Esc that end it, such as `["enter", "Enter", "commit"]`. */
  endings: [key: string, label: string, what: string][];
}

/** Asks for a line of text. `key` is the key that ended it: `escape`, or one of the endings. */
export function ask(host: Host, question: Question): Promise<{ key: string; text: string }> {
  const field = new TextField(question.initial);
  const footer = keyHints([...question.endings.map(([, label, what]) => [label, what] as const), ["Esc", "cancel"]]);
  return host.open((close) => {
    const press: Dialog["press"] = (stroke) => {
      const motion = stroke.text === undefined && !["home", "end"].includes(stroke.key) && motionFor(stroke.key);
      if (stroke.key === "escape" || question.endings.some(([key]) => key === stroke.key))
        close({ key: stroke.key, text: field.text });
      else if (motion) dialog.move?.(motion);
      else field.press(stroke);
    };
    const dialog = textDialog(question, footer, press, (width) => [span("> ", "accent"), ...field.draw(width - 2)]);
    return dialog;
  });
}

/** Resolves with the chosen item, or undefined. */
export function pick<T>(
  host: Host,
  title: string,
  items: T[],
  draw: (item: T) => Line,
  verb: string,
): Promise<T | undefined> {
  const cursor = new Cursor<T>((item) => String(items.indexOf(item)));
  cursor.setRows(items);
  const footer = keyHints([
    ["Enter", verb],
    ["Esc", "cancel"],
  ]);
  return host.open((close) => ({
    move: (motion) => cursor.move(motion),
    press({ key }) {
      const motion = motionFor(key);
      if (motion) cursor.move(motion);
      else if (key === "enter") close(cursor.selected);
      else if (key === "escape" || key === "q") close(undefined);
    },
    draw(room) {
      const size = {
        width: widthFor(room, widest(items.map(draw), lineWidth)),
        height: Math.min(room.height, items.length + 2),
      };
      return drawBox({ ...cursor.view(inner(size).height, draw), title, footer, focused: true }, size);
    },
  }));
}

export interface Searchable {
  query: string;
  move: NonNullable<Dialog["move"]>;
}

/** Narrows a list as the user types in the bottom line. Enter keeps the search, and Esc clears it. */
export function find(host: Host, list: Searchable): Promise<void> {
  const field = new TextField(list.query);
  return host.open<void>((close) => ({
    bar: (width) =>
      spread(
        [span(" / ", "accent", "strong"), ...field.draw(width - 4)],
        width > 60
          ? keyHints([
              ["Enter", "keep"],
              ["Esc", "clear "],
            ])
          : [],
        width,
      ),
    press(stroke) {
      if (stroke.key === "up" || stroke.key === "down") return list.move(stroke.key);
      field.press(stroke);
      list.query = stroke.key === "escape" ? "" : field.text;
      if (stroke.key === "escape" || stroke.key === "enter") close();
    },
  }));
}

/** Whether `text` holds every word of the query, in any letter case. */
export function matchesQuery(text: string, query: string): boolean {
  const folded = text.toLowerCase();
  return query
    .toLowerCase()
    .split(" ")
    .every((word) => folded.includes(word));
}
