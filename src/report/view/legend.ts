import type { Colour } from "../report.js";
import { element } from "./dom.js";

/** A button that names something drawn, and hides or shows it. */
export function legendEntry(
  { label, colour, style = "line" }: { label: string; colour: Colour; style?: string },
  onToggle: (isShown: boolean) => void,
): HTMLElement {
  const swatch = element("span", `swatch ${style}`);
  swatch.style.color = `var(--${colour})`;
  const entry = element("button", "", swatch, label);
  entry.ariaPressed = "true";
  entry.onclick = () => {
    const isShown = entry.ariaPressed === "false";
    entry.ariaPressed = String(isShown);
    onToggle(isShown);
  };
  return entry;
}
