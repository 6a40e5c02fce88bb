import { readFileSync } from "node:fs";

export const readPage = (name) => readFileSync(new URL(`../../${name}`, import.meta.url), "utf8");

/** The texts of the fenced blocks in one language. */
export function blocksOf(page, language) {
  return Array.from(page.matchAll(new RegExp("^```" + language + "\\n([^]*?)^```", "gm")), ([, text]) => text);
}

/** The rows of all tables, each by its columns' titles, and with the `heading` that it stands under. */
export function rowsOf(page) {
  const cells = (line) =>
    line
      .split("|")
      .slice(1, -1)
      .map((cell) => cell.trim());
  let heading = "";
  return page.split("\n\n").flatMap((block) => {
    if (block.startsWith("#")) heading = block;
    if (!block.startsWith("|")) return [];
    const [titles, , ...rows] = block.trim().split("\n").map(cells);
    return rows.map((row) => ({ heading, ...Object.fromEntries(titles.map((title, i) => [title, row[i]])) }));
  });
}

/** What stands between backticks. */
export const codeIn = (text) => Array.from(text.matchAll(/`([^`]+)`/g), ([, code]) => code);
