// Reads the pieces of a chunk, and gives each its market back. Those of job formats 1 and 2 hold their own.
import type { WorkItem } from '../../pricing/work-items.ts';
import { parsed } from '../attachments.ts';
import type { PlacedRow } from './rows.ts';
import { type Piece, readList, type Work, type WorkType } from './work.ts';

function withMarket(type: WorkType, input: unknown, market: unknown): unknown {
  if (type === 'portfolio') return { ...(input as object), ...(market as object) };
  const placed = input as PlacedRow<{ request: object }> & { row: { request: object } };
  return { ...placed, row: { ...placed.row, request: { ...placed.row.request, market } } };
}

export const piecesOf = <Input>({ type, markets }: Pick<Work, 'type' | 'markets'>, chunk: Uint8Array) =>
  readList<Piece>(chunk).map(({ input, cost, market }) => ({
    input: market === undefined ? input : withMarket(type, input, parsed(markets[market])),
    cost,
  })) as WorkItem<Input>[];
