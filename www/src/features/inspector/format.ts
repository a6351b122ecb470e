/** Numbers and users' text, made fit to read. */

const LONGEST_TEXT = 1000;

export function figure(number: number): string {
  return number.toLocaleString("en");
}

/** `1 slot`, `2 slots`. */
export function count(number: number, one: string, many = `${one}s`): string {
  return `${figure(number)} ${number === 1 ? one : many}`;
}

/** Exact while that is short, and then in kB and MB. */
export function size(bytes: number): string {
  if (Math.abs(bytes) < 10_000) return count(bytes, "byte");
  const [unit, name] = Math.abs(bytes) < 999_950 ? [1e3, "kB"] : [1e6, "MB"];
  return `${(bytes / unit).toFixed(1)} ${name}`;
}

export function hex(number: number, digits: number): string {
  return number.toString(16).toUpperCase().padStart(digits, "0");
}

/** Cuts endless text, and shows the characters that XML forbids or that would reorder the rest. */
export function printable(text: string): string {
  const start = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
  return start.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}\uFFFE\uFFFF]/gu, (character) => {
    const code = character.charCodeAt(0);
    if (character === "\n") return "↵";
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : "\uFFFD";
  });
}
