// Checking and planning a closed form takes as long as pricing it, so a large book in JSON is planned on all threads. One
// thread finds its rows and cuts them into sections, and any thread plans a section.
import { type FieldError, Refusal, type RefusalKind } from '../src/input/refusal.ts';
import type { Progress } from '../src/methods/method.ts';
import type { NamedMarket, Risk } from '../src/pricing/portfolio/request.ts';
import type { MarketGroup } from '../src/pricing/portfolio/runs.ts';
import { under } from '../src/pricing/work-items.ts';
import { attach, type Attachments, parsed } from '../src/service/attachments.ts';
import { type JsonBook, readRow } from '../src/service/books/json-rows.ts';
import type { BookHeading, PlannedRows } from '../src/service/books/planned-rows.ts';
import { openPortfolio, planPositions, portfolioHeading } from '../src/service/books/portfolio.ts';
import { batchHeading, type DividingOptions, planRows } from '../src/service/books/rows.ts';
import { asBuffer, type WorkLimits } from '../src/service/books/work.ts';

/** A smaller book is planned whole. A position takes longer than a row, with its surface, buckets and scenarios. */
export const MIN_SECTIONED_ROWS = { batch: 1000, portfolio: 200 };
/** Enough that the threads end at about the same time. */
const MIN_SECTIONS = 16;
const MAX_ROWS = 500;
/** Of a section's rows and markets together. */
const MAX_BYTES = 1e6;

export interface Section {
  /** A batch has one, without a name. */
  readonly groups: readonly MarketGroup[];
  /** Those of the attachments that it needs. */
  readonly keys: readonly string[];
}

export interface SectionedBook {
  readonly heading: BookHeading;
  readonly sections: readonly Section[];
  /** The first byte of each row in the body, and the one after its last. */
  readonly starts: Uint32Array;
  readonly ends: Uint32Array;
  /** Where the list of rows is: in the request, and the request in the body. */
  readonly list: string;
  readonly prefix: string;
  /** Of a portfolio: its SectionTerms, as the only attachment. */
  readonly terms: Attachments;
}

interface SectionTerms {
  readonly risk: Risk;
  readonly markets: readonly {
    readonly name: string;
    readonly key: string;
    readonly fault?: { readonly kind: RefusalKind; readonly errors: readonly FieldError[] };
  }[];
}

/** Keeps the order of the groups, and those without rows too. */
function cut({ rows }: JsonBook, groups: readonly MarketGroup[], marketOf: (name?: string) => Attachments): Section[] {
  const maxRows = Math.min(Math.ceil(rows.length / MIN_SECTIONS), MAX_ROWS);
  const sections = [{ groups: [] as MarketGroup[], keys: [] as string[] }];
  let [count, bytes] = [0, 0];
  for (const { name, indices } of groups) {
    const market = Object.entries(marketOf(name));
    let next = 0;
    do {
      if (count >= maxRows || bytes >= MAX_BYTES) {
        sections.push({ groups: [], keys: [] });
        [count, bytes] = [0, 0];
      }
      const first = next;
      for (; next < indices.length && count < maxRows && bytes < MAX_BYTES; next++, count++) {
        bytes += rows[indices[next]].to - rows[indices[next]].from;
      }
      const section = sections[sections.length - 1];
      section.groups.push({ name, indices: indices.slice(first, next), isContinued: first > 0 });
      for (const [key, { length }] of market) {
        section.keys.push(key);
        bytes += length;
      }
    } while (next < indices.length);
  }
  return sections;
}

const placesOf = ({ rows, list }: JsonBook) => ({
  starts: Uint32Array.from(rows, ({ from }) => from),
  ends: Uint32Array.from(rows, ({ to }) => to),
  list,
  prefix: '',
});

export function sectionBatch(json: JsonBook, options: DividingOptions): SectionedBook {
  const sections = cut(json, [{ indices: [...json.rows.keys()] }], () => ({}));
  return { heading: batchHeading(json, options), sections, ...placesOf(json), terms: {} };
}

export function sectionPortfolio(json: JsonBook, options: DividingOptions): SectionedBook {
  const { portfolio, book, groups } = openPortfolio(json.envelope, () => json, options);
  const { risk, keys, attachments } = portfolio;
  const markets = [...keys].map(([name, key]) => {
    const fault = portfolio.markets.get(name)?.fault;
    return { name, key, fault: fault && { kind: fault.kind, errors: fault.errors } };
  });
  const terms = {};
  attach(terms, JSON.stringify({ risk, markets } satisfies SectionTerms));
  const sections = cut(json, groups, (name) => {
    const key = name === undefined ? undefined : keys.get(name);
    return key === undefined ? {} : { [key]: attachments[key] };
  });
  return { heading: portfolioHeading(portfolio, book, options), sections, ...placesOf(json), terms };
}

/** It has every market's name, to find the nearest to a wrong one, but only the markets that are attached. */
function portfolioOf({ risk, markets }: SectionTerms, attachments: Attachments) {
  const named = markets.map(({ name, key, fault }) => {
    const own = Object.hasOwn(attachments, key) && (parsed(attachments[key]) as object);
    return [name, { name, ...own, fault: fault && new Refusal(fault.kind, fault.errors) } as NamedMarket] as const;
  });
  return { risk, markets: new Map(named), attachments, keys: new Map(markets.map(({ name, key }) => [name, key])) };
}

export interface SectionInput extends Pick<Section, 'groups'>, Pick<SectionedBook, 'list' | 'prefix'> {
  /** Its rows one after another, in the order of the groups, and where each ends. */
  readonly bytes: Uint8Array;
  readonly ends: Uint32Array;
  /** The key of a portfolio's terms. */
  readonly terms: string | undefined;
  readonly limits: WorkLimits;
}

export function planSection(section: SectionInput, progress: Progress, attachments: Attachments): PlannedRows {
  const { groups, ends, list, terms } = section;
  const [json, options] = [asBuffer(section.bytes), { ...section.limits, progress }];
  const indices = groups.flatMap((group) => group.indices);
  const ranges = new Map(indices.map((index, at) => [index, { from: at === 0 ? 0 : ends[at - 1], to: ends[at] }]));
  const rowAt = (index: number) => readRow(json, ranges.get(index) ?? { from: 0, to: 0 }, `/${list}/${index}`);
  return under(section.prefix, () =>
    terms === undefined
      ? planRows(indices, rowAt, options)
      : planPositions(portfolioOf(parsed(attachments[terms]) as SectionTerms, attachments), groups, rowAt, options),
  );
}
