// Solves the chunks of some work, and makes its answer from their outputs.
import type { Progress } from '../src/methods/method.ts';
import { workDone } from '../src/numerics/work-meter.ts';
import { solveEach } from '../src/pricing/work-items.ts';
import { withinWorkLimit } from '../src/pricing/work-limit.ts';
import { type Attachments, parsed } from '../src/service/attachments.ts';
import { piecesOf } from '../src/service/books/pieces.ts';
import { readList, toBytes, type Work } from '../src/service/books/work.ts';
import { WORKLOADS } from './workloads.ts';

type Heading = Pick<Work, 'type' | 'shared'>;

export function solveChunk(work: Heading & Pick<Work, 'markets'> & { chunk: Uint8Array }, progress: Progress) {
  const [workload, common] = [WORKLOADS[work.type], parsed(work.shared)];
  const pieces = piecesOf(work, work.chunk);
  const outputs = solveEach(pieces, progress, (piece, report) => workload.solve(common, piece, report)).flat();
  return toBytes(workload.write?.(outputs) ?? JSON.stringify(outputs).slice(1, -1));
}

export interface ChunkInput extends Pick<Work, 'type'> {
  readonly chunk: Uint8Array;
  /** The attachment that all chunks need. */
  readonly sharedKey: string;
  /** In microseconds: the limit of the whole, which a job of an earlier format lacks, and what other chunks have done. */
  readonly workLimit: number | undefined;
  readonly doneBefore: number;
}

export interface SolvedChunk {
  readonly output: Uint8Array;
  /** In microseconds, as metered. */
  readonly work: number;
}

export function solveAttachedChunk(input: ChunkInput, progress: Progress, attachments: Attachments): SolvedChunk {
  const { type, chunk, sharedKey, workLimit, doneBefore } = input;
  const start = workDone();
  const solve = () => solveChunk({ type, chunk, shared: attachments[sharedKey], markets: attachments }, progress);
  return { output: withinWorkLimit(workLimit, solve, { doneBefore }), work: workDone() - start };
}

/** The parts of the answer of work that is not a listing, from the outputs of all its chunks. */
export function combineChunks(
  { type, shared, outputs }: Heading & { outputs: readonly Uint8Array[] },
  progress: Progress,
): Uint8Array[] {
  const workload = WORKLOADS[type];
  if (workload.gather) return workload.gather(parsed(shared), outputs, progress);
  const all = outputs.flatMap((output) => readList(output));
  return [toBytes(JSON.stringify(workload.combine?.(parsed(shared), all, progress) ?? all[0]))];
}
