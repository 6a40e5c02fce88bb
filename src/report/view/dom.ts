/** An element with children. Strings become text nodes, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** A colour of the present theme, from style.css, as #rrggbb. */
export function themed(name: string): string {
  const colour = getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  // Minifiers shorten #aabbcc to #abc.
  return colour.length === 4 ? colour.replace(/\w/g, "$&$&") : colour;
}
