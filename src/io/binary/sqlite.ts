// The rows of an SQLite table, from the published file format. The WebAssembly builds of SQLite need the whole file in
// memory, and refuse one that is cut short.
import { InputError } from "../../core/errors.js";
import type { InputFile } from "../file.js";
import { decodeBytes, joinBytes } from "../text/decode.js";
import type { Damage } from "./damage.js";
import { viewOf } from "./window.js";

const HEADER_BYTES = 100;
/** Up to the end of the last value that is asked for. */
const MAX_ROW_BYTES = 1 << 22;
const [INTERIOR_PAGE, LEAF_PAGE] = [5, 13];
/** By serial type: NULL, six widths of integer, a float, and the constants 0 and 1. */
const VALUE_BYTES = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0];
const [FLOAT, ONE, FIRST_BLOB] = [7, 9, 12];

/** Reads variable-length integers, one after another. */
class Varints {
  constructor(
    private readonly bytes: Uint8Array,
    public at: number,
  ) {}

  next(): number {
    for (let value = 0, count = 1; this.at < this.bytes.length; count++) {
      const byte = this.bytes[this.at++];
      if (count === 9) return 256 * value + byte;
      value = 128 * value + (byte & 127);
      if (byte < 128) return value;
    }
    throw new RangeError("a row runs past its page");
  }
}

/** A row, by the names of its table's columns. One that is malformed throws a RangeError. */
export class SqliteRow {
  private readonly types: number[] = [];
  private readonly starts: number[];

  /** @param payload Gives at least the first `length` bytes of the record. Long ones take further pages. */
  constructor(
    readonly rowid: number,
    private readonly columns: string[],
    local: Uint8Array,
    private readonly payload: (length: number) => Uint8Array,
  ) {
    const header = new Varints(local, 0);
    this.starts = [header.next()];
    while (header.at < this.starts[0]) {
      const type = header.next();
      const size = type < FIRST_BLOB ? VALUE_BYTES[type] : Math.floor((type - FIRST_BLOB) / 2);
      if (size === undefined) throw new RangeError("a value of an unknown type");
      this.starts.push(this.starts[this.types.push(type) - 1] + size);
    }
  }

  bytes(column: string): Uint8Array {
    const index = this.columns.indexOf(column);
    if (index < 0 || index >= this.types.length) throw new RangeError(`a row has no "${column}"`);
    const [start, end] = [this.starts[index], this.starts[index + 1]];
    if (end > MAX_ROW_BYTES) throw new RangeError(`a row of ${end} bytes`);
    return this.payload(end).subarray(start, end);
  }

  text(column: string): string {
    return decodeBytes(this.bytes(column));
  }

  integer(column: string): bigint {
    const bytes = this.bytes(column);
    const type = this.types[this.columns.indexOf(column)];
    if (!type || type === FLOAT || type > ONE) throw new RangeError(`"${column}" is not an integer`);
    const unsigned = bytes.reduce((value, byte) => 256n * value + BigInt(byte), 0n);
    return type === ONE ? 1n : BigInt.asIntN(8 * bytes.length, unsigned);
  }
}

export interface SqliteTable {
  rootPage: number;
  columns: string[];
}

export class SqliteFile {
  readonly tables = new Map<string, SqliteTable>();
  private readonly pageBytes: number;
  /** A page without the bytes that extensions reserve at its end. */
  private readonly usableBytes: number;
  private readonly isCut: boolean;

  constructor(
    private readonly file: InputFile,
    private readonly damage: Damage,
  ) {
    const header = viewOf(file.read(0, HEADER_BYTES));
    const stated = header.byteLength === HEADER_BYTES ? header.getUint16(16) : 0;
    this.pageBytes = stated === 1 ? 65536 : stated;
    if (this.pageBytes < 512 || !Number.isInteger(Math.log2(this.pageBytes))) {
      throw new InputError("file", `${file.name} is an SQLite database with a damaged header.`);
    }
    this.usableBytes = this.pageBytes - header.getUint8(20);
    this.isCut = file.size % this.pageBytes > 0 || header.getUint32(28) * this.pageBytes > file.size;
    if (this.isCut) damage.cutShort(file.name, file.size);
    this.forEachRow({ rootPage: 1, columns: ["type", "name", "tbl_name", "rootpage", "sql"] }, (row) => {
      if (row.text("type") !== "table") return;
      const sql = row.text("sql");
      const definitions = sql.slice(sql.indexOf("(") + 1).split(",");
      const columns = definitions.map((definition) => /\w+/.exec(definition)?.[0] ?? "");
      this.tables.set(row.text("name"), { rootPage: Number(row.integer("rootpage")), columns });
    });
  }

  /**
   * In the order of the rowids, without the pages and rows that are damaged. The tree is read level by level, which
   * in a table that was only appended to moves forwards through the file, as a compressed one needs.
   */
  forEachRow({ rootPage, columns }: SqliteTable, visit: (row: SqliteRow) => void): void {
    // A set is iterated in the order of insertion, and holds no page twice, whatever a damaged pointer says.
    const pages = new Set([rootPage]);
    for (const number of pages) {
      this.noteDamage(number, () => {
        const page = this.page(number);
        const [view, header] = [viewOf(page), number === 1 ? HEADER_BYTES : 0];
        const isLeaf = page[header] === LEAF_PAGE;
        if (!isLeaf && page[header] !== INTERIOR_PAGE) throw new RangeError("not a page of a table");
        for (let i = 0, count = view.getUint16(header + 3); i < count; i++) {
          const cell = view.getUint16(header + (isLeaf ? 8 : 12) + 2 * i);
          if (cell < header + 8 + 2 * count) throw new RangeError("a row lies within a page's header");
          if (isLeaf) this.noteDamage(number, () => visit(this.row(page, cell, columns)));
          else pages.add(view.getUint32(cell));
        }
        if (!isLeaf) pages.add(view.getUint32(header + 8));
      });
    }
  }

  private noteDamage(page: number, action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      const offset = Math.min(Math.max(0, page - 1) * this.pageBytes, this.file.size);
      if (!this.isCut || offset + this.pageBytes <= this.file.size)
        this.damage.at(this.file.name, offset, error.message);
    }
  }

  private page(number: number): Uint8Array {
    if (number < 1 || number * this.pageBytes > this.file.size) throw new RangeError("a page is missing");
    return this.file.read((number - 1) * this.pageBytes, this.usableBytes);
  }

  private row(page: Uint8Array, cell: number, columns: string[]): SqliteRow {
    const { usableBytes } = this;
    const header = new Varints(page, cell);
    const [size, rowid] = [header.next(), header.next()];
    // How much of a record stays on its page: section 1.6 of the format.
    const [most, least] = [usableBytes - 35, Math.floor(((usableBytes - 12) * 32) / 255) - 23];
    const fitting = least + ((size - least) % (usableBytes - 4));
    const localEnd = header.at + (size <= most ? size : fitting <= most ? fitting : least);
    if (localEnd > usableBytes) throw new RangeError("a row runs past its page");
    const local = page.subarray(header.at, localEnd);
    return new SqliteRow(rowid, columns, local, (length) => {
      if (length > size) throw new RangeError("a value runs past its row");
      if (length <= local.length) return local;
      const pieces = [local];
      for (let next = viewOf(page).getUint32(localEnd), held = local.length; held < length; held += usableBytes - 4) {
        const overflow = this.page(next);
        next = viewOf(overflow).getUint32(0);
        pieces.push(overflow.subarray(4));
      }
      return joinBytes(pieces);
    });
  }
}
