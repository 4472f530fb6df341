export interface Keystroke {
  kind: "key";
  /** A character, or a name such as `enter`, `space`, `shift+up` or `ctrl+c`. Pasted text is `paste`. */
  key: string;
  /** What it types, if anything. */
  text?: string;
}

export interface Mouse {
  kind: "mouse";
  action: "press" | "drag" | "release" | "wheelUp" | "wheelDown";
  /** From 0 at the top left. */
  x: number;
  y: number;
}

export type Input = Keystroke | Mouse;

const CHARACTERS: Record<string, string> = {
  "\r": "enter",
  "\n": "enter",
  "\t": "tab",
  "\x7f": "backspace",
  "\b": "backspace",
  "\x1b": "escape",
};
const FINALS: Record<string, string> = {
  A: "up",
  B: "down",
  C: "right",
  D: "left",
  H: "home",
  F: "end",
  Z: "shift+tab",
  a: "shift+up",
  b: "shift+down",
};
const NUMBERS: Record<string, string> = {
  1: "home",
  3: "delete",
  4: "end",
  5: "pageup",
  6: "pagedown",
  7: "home",
  8: "end",
};
const MODIFIERS: Record<string, string> = { 2: "shift+", 3: "alt+", 5: "ctrl+" };

// A paste, an old-style mouse report, a function key of the Linux console, a sequence, or one character.
const TOKEN = /\x1b\[200~([\s\S]*?)\x1b\[201~|\x1b\[M[\s\S]{3}|\x1b\[\[.|\x1b[[O]([0-?]*)([ -/]*[@-~])|[\s\S]/uy;
const UNFINISHED = /\x1b(?:[[O][0-?]*)?$/y;
const PASTE_START = "\x1b[200~";

function fromSequence(parameters: string, final: string): Input | undefined {
  const [first = "", second = "", third = ""] = parameters.split(";");
  if (first.startsWith("<")) {
    const button = Number(first.slice(1));
    const action =
      final === "m" ? "release" : ({ 0: "press", 32: "drag", 64: "wheelUp", 65: "wheelDown" } as const)[button];
    return action && { kind: "mouse", action, x: Number(second) - 1, y: Number(third) - 1 };
  }
  const name = final === "~" ? NUMBERS[first] : FINALS[final];
  return name === undefined ? undefined : { kind: "key", key: (final === "Z" ? "" : (MODIFIERS[second] ?? "")) + name };
}

function fromCharacter(char: string): Keystroke {
  const name = CHARACTERS[char] ?? (char < " " ? `ctrl+${String.fromCharCode(char.charCodeAt(0) + 96)}` : undefined);
  return name ? { kind: "key", key: name } : { kind: "key", key: char === " " ? "space" : char, text: char };
}

/** `rest` is a sequence that is not complete yet. With `final`, nothing more is coming: a lone escape is the Esc key. */
export function decodeInput(text: string, final = false): { inputs: Input[]; rest: string } {
  const inputs: Input[] = [];
  let at = 0;
  while (at < text.length) {
    UNFINISHED.lastIndex = at;
    TOKEN.lastIndex = at;
    const [token = "", pasted, parameters, ending] = TOKEN.exec(text) ?? [];
    // Pasted text must never run as keys, however slowly it arrives.
    if (token === PASTE_START || (!final && UNFINISHED.test(text))) break;
    at += token.length;
    if (pasted !== undefined) inputs.push({ kind: "key", key: "paste", text: pasted });
    else if (ending !== undefined) inputs.push(...[fromSequence(parameters ?? "", ending) ?? []].flat());
    else if (!token.startsWith("\x1b[")) inputs.push(fromCharacter(token));
  }
  return { inputs, rest: text.slice(at) };
}

/** How many lines the event scrolls by. */
export function wheelStep({ action }: Mouse): number {
  return action === "wheelUp" ? -1 : action === "wheelDown" ? 1 : 0;
}
