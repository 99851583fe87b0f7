/** In milliseconds. Work that is over sooner than this shows no bar at all. */
const REDRAW_INTERVAL = 100;
const MAX_WIDTH = 40;
const CLEAR_LINE = '\r\u001b[K';

/** Draws on one line of a terminal, and nothing where the stream is a file or a pipe. */
export function progressBar(stream: Pick<NodeJS.WriteStream, 'isTTY' | 'columns' | 'write'>) {
  const start = performance.now();
  let drawnAt = start;
  return {
    show: (fraction: number): void => {
      const now = performance.now();
      if (!stream.isTTY || now - drawnAt < REDRAW_INTERVAL) return;
      drawnAt = now;
      const width = Math.max(Math.min((stream.columns || 80) - 24, MAX_WIDTH), 1);
      const bar = '#'.repeat(Math.floor(fraction * width)).padEnd(width, '-');
      const left = fraction > 0.02 ? `, ${Math.ceil(((now - start) * (1 - fraction)) / fraction / 1000)} s left` : '';
      stream.write(`${CLEAR_LINE}[${bar}] ${Math.floor(100 * fraction)}%${left}`);
    },
    clear: (): void => {
      if (drawnAt > start) stream.write(CLEAR_LINE);
    },
  };
}
