import { Linear, type Shape } from './shapes.ts';

export interface Piece {
  readonly from: number;
  readonly to: number;
  readonly shape: Shape;
  /** Whether the value may jump or kink at `from`. */
  readonly sharp: boolean;
}

/** A contract's value at one instant, by log spot: adjoining pieces in rising order. */
export type Profile = readonly Piece[];

export const everywhere = (shape: Shape): Profile => [{ from: -Infinity, to: Infinity, shape, sharp: false }];

/** The piece that holds x; on a join, the one above, or with `below` the other. */
export function pieceAt(profile: Profile, x: number, below = false): Piece {
  let index = 0;
  while (index < profile.length - 1 && (below ? profile[index].to < x : profile[index].to <= x)) index++;
  return profile[index];
}

export const valueAt = (profile: Profile, x: number, below = false): number =>
  pieceAt(profile, x, below).shape.valueAt(x);

/** Adds a piece, unless it is empty; one that continues the same formula only extends the last. */
export function append(pieces: Piece[], piece: Piece): void {
  if (!(piece.from < piece.to)) return;
  const last = pieces.length - 1;
  if (last >= 0 && pieces[last].shape === piece.shape) {
    pieces[last] = { from: pieces[last].from, to: piece.to, shape: piece.shape, sharp: pieces[last].sharp };
  } else {
    pieces.push(piece);
  }
}

function appendPart(pieces: Piece[], source: Profile, from: number, to: number, sharp: boolean): void {
  for (const piece of source) {
    if (piece.to <= from || piece.from >= to) continue;
    append(pieces, {
      from: Math.max(piece.from, from),
      to: Math.min(piece.to, to),
      shape: piece.shape,
      sharp: piece.from <= from ? sharp : piece.sharp,
    });
  }
}

/** `inner` between two log spots and `outer` elsewhere, with joins that are `sharp` or not. */
export function splice(outer: Profile, inner: Profile, from: number, to: number, sharp = true): Profile {
  if (from === -Infinity && to === Infinity) return inner;
  const pieces: Piece[] = [];
  appendPart(pieces, outer, -Infinity, from, false);
  appendPart(pieces, inner, from, to, sharp);
  appendPart(pieces, outer, to, Infinity, sharp);
  return pieces;
}

/** Extends pieces to all spots with the values at their ends. Paths get there too rarely for it to matter. */
export function padded(pieces: Profile): Profile {
  const [first, last] = [pieces[0], pieces[pieces.length - 1]];
  const all: Piece[] = [];
  if (first.from > -Infinity) {
    all.push({ from: -Infinity, to: first.from, shape: new Linear(first.shape.valueAt(first.from)), sharp: false });
  }
  for (const piece of pieces) all.push(piece);
  if (last.to < Infinity) {
    all.push({ from: last.to, to: Infinity, shape: new Linear(last.shape.valueAt(last.to)), sharp: false });
  }
  return all;
}
