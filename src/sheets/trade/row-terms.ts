// The cells of one row once they are read, and the place where what is wrong with them gathers.
import type { Warning } from '../../api/answer.ts';
import type { FieldError } from '../../input/refusal.ts';
import type { Percentage } from '../cells/kinds.ts';
import type { Product } from '../cells/product-words.ts';
import type { Heading } from '../layout/headings.ts';
import { column, type Part } from '../columns.ts';

export type CellTime = number | string;
export type CellLevel = number | Percentage;

/** `heading` is the file's own name for the column at fault. */
export type CellError = FieldError & { readonly heading?: string };

export class RowTerms {
  /** What all the row's words say together. */
  product: Product = {};
  /** Whether the row's table has a column of quantities or notionals. */
  sized = false;
  readonly errors: CellError[] = [];
  readonly warnings: Warning[] = [];
  /** By column name, the heading of each cell that was read. */
  readonly headings = new Map<string, Heading>();
  private readonly parts: Partial<Record<Part, Record<string, unknown>>> = {};

  /** The values of a part's columns, by key. Their types follow from the kinds in columns.ts. */
  values(part: Part): Record<string, unknown> {
    return (this.parts[part] ??= {});
  }

  headingOf(name: string): string {
    return this.headings.get(name)?.text ?? name;
  }

  reject(name: string, detail: string): void {
    this.errors.push({ pointer: column(name).pointer, heading: this.headingOf(name), detail });
  }

  warn(code: string, name: string, message: string): void {
    this.warnings.push({ code, message: `Column ${this.headingOf(name)}: ${message}` });
  }

  /** For a cell that is harmless, but has no effect on this row. */
  unused(name: string, reason: string): void {
    this.warn('unused-cell', name, `This is not used, since ${reason}.`);
  }
}

/** Without its undefined fields, which a strict schema would take for unknown keys. */
export function given<Fields extends object>(fields: Fields): Partial<Fields> {
  const kept: Partial<Fields> = {};
  for (const key in fields) if (fields[key] !== undefined) kept[key] = fields[key];
  return kept;
}

export const unlessEmpty = <Fields extends object>(fields: Fields): Fields | undefined =>
  Object.keys(fields).length > 0 ? fields : undefined;

/** Rounded to the digits that a decimal has, so that 70% of 4000 is the very number 2800. */
export const times = (a: number, b: number): number => Number((a * b).toPrecision(15));
