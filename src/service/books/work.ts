import { z } from 'zod';
import type { Warning } from '../../api/answer.ts';
import type { Contract } from '../../contract/schema.ts';
import type { Market } from '../../market/schema.ts';
import type { WorkItem } from '../../pricing/work-items.ts';
import type { FileOptions } from '../../sheets/options.ts';
import type { Attachments } from '../attachments.ts';

export const workTypeSchema = z.enum([
  'price',
  'batch',
  'scenarios',
  'convergence',
  'implied-volatility',
  'portfolio',
  'solve',
  'calibrate',
]);
export type WorkType = z.output<typeof workTypeSchema>;

/**
 * A body as it arrived: a book in a file, or JSON that is a request of one type, a job, or whichever its keys show.
 * `warnings` concern the call that brought it, and go into the answer of a batch. `markets`, the JSON of a market file, makes
 * the book a portfolio, and `history` is a table of those markets' past days.
 */
export type Body = {
  readonly bytes: Uint8Array;
  readonly markets?: string;
  readonly history?: Uint8Array;
  readonly warnings?: readonly Warning[];
} & (
  { readonly holds: 'csv' | 'xlsx'; readonly file: FileOptions } | { readonly holds: WorkType | 'job' | 'anything' }
);

/**
 * A request cut into chunks that any thread of any process can solve. All of it is UTF-8 JSON, which the thread that
 * serves HTTP only passes on, and which Redis stores as it is. A change of its shape needs a new FORMAT_VERSION.
 */
export interface Work {
  readonly type: WorkType;
  /** What every chunk needs. */
  readonly shared: Uint8Array;
  /** What only some need. */
  readonly markets: Attachments;
  readonly chunks: readonly Chunk[];
  /** How many prices the answer lists; 1 where it is not a list. */
  readonly rows: number;
  /** What the outputs and the answer may take beyond RESULT_ROW_BYTES for each row. */
  readonly extraBytes?: number;
  /** In microseconds, for all chunks together. */
  readonly workLimit: number;
}

export interface Piece extends WorkItem<unknown> {
  /** The key of its market, where that is left out of the input. */
  readonly market?: string;
}

/** Its input is a list of pieces without the brackets. So is its output. */
export interface Chunk extends WorkItem<Uint8Array> {
  /** The keys that its pieces have. */
  readonly markets: readonly string[];
}

/** About a row with all eight Greeks and their error bounds. */
export const RESULT_ROW_BYTES = 650;
/** One figure of a total: as an exact sum in an output, and with its labels in the answer. */
export const FIGURE_BYTES = 160;
/** The exact sum alone. */
export const SUM_BYTES = 80;

const PAYMENT_BYTES = 55;

/** The most that a row's `hit` and `paid` take. */
export function pastBytes({ startDate, observations = [] }: Contract, { history = [] }: Market): number {
  if (startDate === undefined) return 0;
  return PAYMENT_BYTES * (2 + (Array.isArray(observations) ? observations : history).length);
}

export interface WorkLimits {
  readonly rowLimit: number;
  /** In microseconds, as are the next two. */
  readonly workLimit: number;
  readonly priceLimit: number;
  /** What a chunk should cost. */
  readonly chunkCost: number;
  /** What to tell the caller of a row that is over `priceLimit`. */
  readonly advice?: string;
  /** The most memory for a file's cells while it is read, and for its checked rows together with their results. */
  readonly cellBytesLimit?: number;
  readonly bookBytesLimit?: number;
}

/** Whether the chunks' outputs, joined, are the answer's `results`. Otherwise a last step makes the answer from them. */
export const isListing = (type: WorkType): boolean => type === 'batch' || type === 'scenarios';

/** Whether the answer is a preface and rows, which can also be written as a table. */
export const isBook = (type: WorkType): boolean => type === 'batch' || type === 'portfolio';

export const toBytes = (text: string): Uint8Array => new TextEncoder().encode(text);
export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
export const toText = (bytes: Uint8Array): string => asBuffer(bytes).toString();

export const readList = <Item>(bytes: Uint8Array): Item[] => JSON.parse(`[${toText(bytes)}]`) as Item[];

/** These bound the time that any one chunk or output takes to copy or convert. */
const MAX_PIECES = 500;
const MAX_CHARACTERS = 500_000;

/** Gathers pieces, in order, into chunks of about `chunkCost`. A dearer piece is a chunk by itself. */
export function packChunks(pieces: Iterable<Piece>, chunkCost: number, markets: Attachments = {}): Chunk[] {
  const chunks: Chunk[] = [];
  const empty = () => ({ texts: [] as string[], keys: new Set<string>(), cost: 0, characters: 0 });
  let open = empty();
  const close = () => {
    const { texts, keys, cost } = open;
    if (texts.length > 0) chunks.push({ input: toBytes(texts.join(',')), cost: Math.max(cost, 1), markets: [...keys] });
    open = empty();
  };
  for (const piece of pieces) {
    const [text, { market }] = [JSON.stringify(piece), piece];
    const added = () => text.length + (market === undefined || open.keys.has(market) ? 0 : markets[market].length);
    const full = open.texts.length >= MAX_PIECES || open.characters + added() > MAX_CHARACTERS;
    if (full || open.cost + piece.cost > chunkCost) close();
    open.texts.push(text);
    open.cost += piece.cost;
    open.characters += added();
    if (market !== undefined) open.keys.add(market);
  }
  close();
  return chunks;
}
