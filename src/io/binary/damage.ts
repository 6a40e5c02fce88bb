import { type Finding, counted } from "../../core/findings.js";
import { badRows } from "../findings.js";

/** What was wrong with a binary file's structure. Reading goes on, or ends, with what is sound. */
export class Damage {
  private readonly cuts: Finding[] = [];
  private places = 0;
  private first = "";

  cutShort(fileName: string, offset: number): void {
    this.cuts.push(badRows(`${fileName} is cut short; it was read up to byte ${offset}.`));
  }

  at(fileName: string, offset: number, cause: string): void {
    this.first ||= `${fileName} is damaged at byte ${offset} (${cause})`;
    this.places++;
  }

  findings(): Finding[] {
    if (!this.places) return this.cuts;
    const others = this.places > 1 ? ` and in ${counted(this.places - 1, "other place")}` : "";
    return [badRows(`${this.first}${others}; what could not be read was left out.`), ...this.cuts];
  }
}
