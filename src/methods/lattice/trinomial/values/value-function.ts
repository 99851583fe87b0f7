import { Linear, type SmoothFunction } from './shapes.ts';

export interface SmoothPiece {
  readonly from: number;
  readonly to: number;
  readonly shape: SmoothFunction;
  /** Whether the value may have a discontinuity or a kink at `from`. */
  readonly singular: boolean;
}

/** The value function at one instant: adjoining smooth pieces in rising order of log spot. */
export type Piecewise = readonly SmoothPiece[];

export const everywhere = (shape: SmoothFunction): Piecewise => [
  { from: -Infinity, to: Infinity, shape, singular: false },
];

/** The piece that holds x; on a join, the one above, or with `below` the other. */
export function pieceAt(valueFunction: Piecewise, x: number, below = false): SmoothPiece {
  let index = 0;
  while (index < valueFunction.length - 1 && (below ? valueFunction[index].to < x : valueFunction[index].to <= x))
    index++;
  return valueFunction[index];
}

export const valueAt = (valueFunction: Piecewise, x: number, below = false): number =>
  pieceAt(valueFunction, x, below).shape.valueAt(x);

/** Adds a piece, unless it is empty; one that continues the same formula only extends the last. */
export function append(pieces: SmoothPiece[], piece: SmoothPiece): void {
  if (!(piece.from < piece.to)) return;
  const last = pieces.length - 1;
  if (last >= 0 && pieces[last].shape === piece.shape) {
    pieces[last] = { from: pieces[last].from, to: piece.to, shape: piece.shape, singular: pieces[last].singular };
  } else {
    pieces.push(piece);
  }
}

function appendPart(pieces: SmoothPiece[], source: Piecewise, from: number, to: number, singular: boolean): void {
  for (const piece of source) {
    if (piece.to <= from || piece.from >= to) continue;
    append(pieces, {
      from: Math.max(piece.from, from),
      to: Math.min(piece.to, to),
      shape: piece.shape,
      singular: piece.from <= from ? singular : piece.singular,
    });
  }
}

/** `inner` between two log spots and `outer` elsewhere, with joins that are `singular` or not. */
export function splice(outer: Piecewise, inner: Piecewise, from: number, to: number, singular = true): Piecewise {
  if (from === -Infinity && to === Infinity) return inner;
  const pieces: SmoothPiece[] = [];
  appendPart(pieces, outer, -Infinity, from, false);
  appendPart(pieces, inner, from, to, singular);
  appendPart(pieces, outer, to, Infinity, singular);
  return pieces;
}

const flat = (from: number, to: number, value: number) => ({ from, to, shape: new Linear(value), singular: false });

/** Extends pieces flat to all log spots. Paths leave the pieces' span too rarely for the values there to matter. */
export function padded(pieces: Piecewise): Piecewise {
  const [first, last] = [pieces[0], pieces[pieces.length - 1]];
  const all: SmoothPiece[] = [];
  if (first.from > -Infinity) all.push(flat(-Infinity, first.from, first.shape.valueAt(first.from)));
  for (const piece of pieces) all.push(piece);
  if (last.to < Infinity) all.push(flat(last.to, Infinity, last.shape.valueAt(last.to)));
  return all;
}
