// Upright lines with a label, drawn over a plot.
import uPlot from 'uplot';
import { colour, fontOf } from './chart.ts';

export interface Mark {
  readonly label: string;
  readonly at: number;
  /** The colour of a barrier's mark, which is solid and named at the top. Others are dashed and named at the bottom. */
  readonly ink?: string;
}

function drawMark(plot: uPlot, { label, at, ink }: Mark, row: number): void {
  const { ctx, bbox } = plot;
  const scale = uPlot.pxRatio;
  const x = Math.round(plot.valToPos(at, 'x', true));
  const [top, bottom, line] = [bbox.top, bbox.top + bbox.height, 14 * scale];
  ctx.save();
  ctx.strokeStyle = ctx.fillStyle = colour(ink ?? 'muted')();
  ctx.lineWidth = scale;
  ctx.setLineDash(ink ? [] : [3 * scale, 3 * scale]);
  ctx.beginPath();
  ctx.moveTo(x, top + (ink ? row : 1) * line);
  ctx.lineTo(x, bottom - (ink ? line : 0));
  ctx.stroke();
  ctx.font = fontOf(scale);
  const toLeft = x > bbox.left + bbox.width / 2;
  ctx.textAlign = toLeft ? 'right' : 'left';
  ctx.textBaseline = ink ? 'top' : 'bottom';
  ctx.fillText(label, x + (toLeft ? -5 : 5) * scale, ink ? top + row * line + 2 * scale : bottom - 2 * scale);
  ctx.restore();
}

/** For a drawing's `hooks`. Marks of each colour have a row of their own, so that their labels cannot collide. */
export function marking(marks: readonly Mark[]): uPlot.Hooks.Arrays {
  const inks = [...new Set(marks.flatMap(({ ink }) => ink ?? []))];
  const draw = (plot: uPlot) => {
    for (const mark of marks) drawMark(plot, mark, inks.indexOf(mark.ink ?? ''));
  };
  return { draw: [draw] };
}
