import type { Section, SectionedBook, SectionInput } from '../../../workers/sections.ts';
import { totalCost } from '../../pricing/work-items.ts';
import { checkWork } from '../../pricing/work-limit.ts';
import { pick } from '../attachments.ts';
import { type PlannedRows, workOfBook } from '../books/planned-rows.ts';
import { asBuffer, type Work, type WorkLimits } from '../books/work.ts';
import type { Signal } from './call.ts';
import type { Pool } from './pool.ts';

/** Microseconds to read, check and plan a row. */
const ROW_COST = 25;

const indicesOf = ({ groups }: Section): number[] => groups.flatMap(({ indices }) => indices);

function rowsOf(body: Buffer, { starts, ends }: SectionedBook, section: Section): Pick<SectionInput, 'bytes' | 'ends'> {
  const indices = indicesOf(section);
  const bytes = new Uint8Array(indices.reduce((length, index) => length + ends[index] - starts[index], 0));
  let end = 0;
  return { bytes, ends: Uint32Array.from(indices, (at) => (end += body.copy(bytes, end, starts[at], ends[at]))) };
}

/** Holds the sections to the work limit as they come, with each market's calibrations counted once. */
function costChecker({ heading, sections, prefix }: SectionedBook) {
  const counted = new Map<string, number>();
  let [cost, done] = [0, 0];
  return ({ chunks, calibrations = new Map() }: PlannedRows) => {
    cost += totalCost(chunks);
    done++;
    for (const [name, own] of calibrations) {
      const before = counted.get(name) ?? 0;
      cost -= Math.min(before, own);
      counted.set(name, Math.max(before, own));
    }
    if (cost > heading.workLimit) checkWork((cost * sections.length) / done, heading.workLimit, prefix);
  };
}

export async function planInPool(
  pool: Pool,
  body: Uint8Array,
  book: SectionedBook,
  { limits, signal }: { readonly limits: WorkLimits; readonly signal: Signal | undefined },
): Promise<Work> {
  const { heading, list, prefix, terms } = book;
  const pieces = book.sections.map((section) => ({
    // Read only when its turn comes, so that the body is never held twice.
    get input(): SectionInput {
      const rows = rowsOf(asBuffer(body), book, section);
      return { ...rows, groups: section.groups, list, prefix, terms: Object.keys(terms).at(0), limits };
    },
    attachments: { ...terms, ...pick(heading.markets, section.keys) },
    cost: ROW_COST * indicesOf(section).length,
  }));
  const checkCost = costChecker(book);
  const markets: Record<string, Uint8Array> = { ...heading.markets };
  const planned = await pool.runAll('planSection', pieces, {
    signal,
    keep(section) {
      checkCost(section);
      Object.assign(markets, section.markets);
      return { ...section, markets: {} };
    },
  });
  return workOfBook({ ...heading, markets }, planned);
}
