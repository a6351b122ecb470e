// The keyboard and the mouse, as WebDriver's actions. The browser takes them as a user's.

import type { WebKitPage } from "./page.ts";

const KEYS = {
  Backspace: "\ue003",
  Tab: "\ue004",
  Enter: "\ue006",
  Shift: "\ue008",
  Control: "\ue009",
  ControlOrMeta: "\ue009",
  Alt: "\ue00a",
  Escape: "\ue00c",
  Space: " ",
  PageUp: "\ue00e",
  PageDown: "\ue00f",
  End: "\ue010",
  Home: "\ue011",
  ArrowLeft: "\ue012",
  ArrowUp: "\ue013",
  ArrowRight: "\ue014",
  ArrowDown: "\ue015",
  Delete: "\ue017",
  ...Object.fromEntries(
    Array.from({ length: 12 }, (_, n) => [`F${n + 1}`, String.fromCharCode(0xe031 + n)]),
  ),
};

const down = (key: string) => ({ type: "keyDown", value: KEYS[key] ?? key });
const up = (key: string) => ({ type: "keyUp", value: KEYS[key] ?? key });

export function keyboardOf(page: WebKitPage) {
  const act = (...actions: object[]) =>
    page.send("POST", "/actions", { actions: [{ type: "key", id: "keyboard", actions }] });
  const keyboard = {
    down: (key: string) => act(down(key)),
    up: (key: string) => act(up(key)),

    press(chord: string) {
      const keys = chord.split(/\+(?=.)/);
      return act(...keys.map(down), ...keys.toReversed().map(up));
    },

    async type(text: string) {
      for (const character of text) {
        if (character > "~") await keyboard.insertText(character);
        else await keyboard.press(character === "\n" ? "Enter" : character);
      }
    },

    /** WebDriver cannot insert text without keys, so this pastes it. */
    insertText: (text: string) =>
      page.evaluate((text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", text);
        const paste = { clipboardData, bubbles: true, cancelable: true };
        if (document.activeElement.dispatchEvent(new ClipboardEvent("paste", paste)))
          document.execCommand("insertText", false, text);
      }, text),
  };
  return keyboard;
}

export function mouseOf(page: WebKitPage) {
  const act = (...actions: object[]) =>
    page.send("POST", "/actions", { actions: [{ type: "pointer", id: "mouse", actions }] });
  const move = (x, y) => ({ type: "pointerMove", x: Math.round(x), y: Math.round(y) });
  const [press, release] = ["pointerDown", "pointerUp"].map((type) => ({ type, button: 0 }));
  return {
    move: (x: number, y: number) => act(move(x, y)),
    click: (x: number, y: number) => act(move(x, y), press, release),
  };
}
