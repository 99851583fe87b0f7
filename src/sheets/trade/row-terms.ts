// The cells of one row once they are read, and the place where what is wrong with them gathers.
import type { Warning } from '../../api/answer.ts';
import type { FieldError } from '../../input/refusal.ts';
import type { Pair } from '../cells/currencies.ts';
import type { Ending } from '../cells/keywords.ts';
import type { Percentage, Unit } from '../cells/kinds.ts';
import type { TextKind } from '../cells/mentions.ts';
import type { Product } from '../cells/product-words.ts';
import type { Heading } from '../layout/headings.ts';
import { column, type Part } from '../columns.ts';

export type CellTime = number | string;
export type CellLevel = number | Percentage;

/** `heading` is the file's own name for the column at fault. */
export type CellError = FieldError & { readonly heading?: string };

interface RowLevels {
  readonly lower?: number;
  readonly upper?: number;
}

export interface RowBarrier extends RowLevels {
  readonly type?: string;
  readonly knock?: 'in' | 'out';
  readonly periods?: readonly (RowLevels & { readonly until?: CellTime })[];
  readonly rebate?: { amount?: number; lower?: number; upper?: number; readonly paid?: string };
  readonly monitoring?: { readonly times?: readonly CellTime[]; readonly count?: number; readonly every?: string };
  readonly touched?: boolean;
}

/** A contract as a row makes it. Any field may be missing, as the schema has not seen it yet. */
export interface RowContract {
  readonly payoff?: Partial<
    Record<'type' | 'option', string> & Record<'strike' | 'cash' | 'amount' | 'principal', number>
  >;
  readonly startDate?: string;
  readonly maturity?: CellTime;
  readonly deliveryDate?: CellTime;
  readonly paymentDate?: CellTime;
  readonly exercise?: string;
  readonly paysIn?: 'underlying';
  readonly observations?: unknown;
  readonly barrier?: RowBarrier;
  readonly barriers?: readonly RowBarrier[];
}

export const barriersOf = ({ barrier, barriers }: RowContract): readonly RowBarrier[] =>
  barriers ?? (barrier ? [barrier] : []);

export class RowTerms {
  /** As the row names it. */
  underlying: string | undefined;
  /** That of the spot and of the value, if the row or its market tells. */
  currency: string | undefined;
  startDate: string | undefined;
  /** The close on that day, if the market's history has it. */
  startClose: number | undefined;
  ending: Ending | undefined;
  payoutInPips = false;
  /** Whether the row has a rate that is named for a currency. */
  hasNamedRates = false;
  /** By column name, the currency codes and signs of a cell, its format and its heading. */
  readonly marks = new Map<string, string[]>();
  readonly descriptions: { heading: string; text: string; kind: TextKind }[] = [];
  /** By column name, why a cell that passes through could not be read. */
  readonly unread = new Map<string, string>();
  /** What all the row's words say together. */
  product: Product = {};
  /** Whether the row's table has a column of quantities or notionals. */
  sized = false;
  readonly errors: CellError[] = [];
  readonly warnings: Warning[] = [];
  /** By column name, the heading of each cell that was read. */
  readonly headings = new Map<string, Heading>();
  private readonly parts = new Map<Part, Record<string, unknown>>();

  constructor(readonly pair: Pair | undefined) {}

  /** The values of a part's columns, by key. Their types follow from the kinds in columns.ts. */
  values(part: Part): Record<string, unknown> {
    let values = this.parts.get(part);
    if (!values) this.parts.set(part, (values = {}));
    return values;
  }

  headingOf(name: string): string {
    return this.headings.get(name)?.text ?? name;
  }

  unitOf(name: string): Unit {
    return this.headings.get(name)?.unit ?? {};
  }

  mark(name: string, mark: string | undefined): void {
    if (mark) this.marks.set(name, [...(this.marks.get(name) ?? []), mark]);
  }

  /** Makes another column's amount the notional, with its heading. */
  takeAsNotional(name: string, amount: number): void {
    const heading = this.headings.get(name);
    this.values('position').notional = amount;
    if (heading) this.headings.set('notional', heading);
  }

  reject(name: string, detail: string): void {
    const heading = this.headingOf(name);
    if (this.errors.some((error) => error.heading === heading && error.detail === detail)) return;
    this.errors.push({ pointer: column(name).pointer, heading, detail });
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
