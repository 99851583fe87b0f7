import uPlot from 'uplot';
import { element } from '../dom.ts';
import { formatShort } from '../format.ts';

const HEIGHT = 270;
const FONT_SIZE = 11;

export type Drawing = Omit<uPlot.Options, 'width' | 'height'> & {
  readonly data: uPlot.AlignedData;
  /** What the plot shows, for those who cannot see it. */
  readonly description: string;
};

const pageStyle = getComputedStyle(document.documentElement);

/** A colour of the theme. uPlot calls for it when it draws, so one drawing serves in light and in dark. */
export const colour = (name: string) => (): string => pageStyle.getPropertyValue(`--${name}`);

export const fontOf = (scale = 1): string => `${FONT_SIZE * scale}px ${pageStyle.fontFamily}`;

/** For the legend, which shows the values under the cursor. */
export const readout = (format: (value: number) => string) => (_plot: uPlot, value: number | null) =>
  value === null ? '' : format(value);

export function axis(options: uPlot.Axis = {}): uPlot.Axis {
  return {
    font: fontOf(),
    stroke: colour('muted'),
    grid: { stroke: colour('grid'), width: 1 },
    ticks: { show: false },
    values: (_plot, ticks) => ticks.map(formatShort),
    size: 26,
    ...options,
  };
}

/** As wide as its longest label. */
export const verticalAxis = (options: uPlot.Axis = {}): uPlot.Axis =>
  axis({
    size: (_plot, labels: string[] | null) => 14 + 7 * Math.max(3, ...(labels ?? []).map(({ length }) => length)),
    ...options,
  });

/** A uPlot that keeps to the width of its place, with a line of text under it. */
export class Chart {
  private readonly area = element('div', { class: 'chart', role: 'img' });
  private readonly caption = element('p', { class: 'note caption' });
  private plot: uPlot | undefined;
  private drawing: Drawing | undefined;

  constructor(parent: HTMLElement) {
    parent.append(this.area, this.caption);
    new ResizeObserver(() => {
      // It has no width while its view is hidden.
      if (this.area.clientWidth > 0) this.plot?.setSize(this.size());
    }).observe(this.area);
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => {
      if (this.drawing) this.draw(this.drawing, this.caption.textContent);
    });
  }

  draw(drawing: Drawing, caption: string): void {
    const { data, description, ...options } = drawing;
    this.clear(caption);
    this.area.ariaLabel = description;
    const cursor = { y: false, drag: { x: false, y: false } };
    const legend: uPlot.Legend = {
      markers: { dash: ({ series }, index) => (series[index].dash ? 'dashed' : 'solid') },
    };
    this.plot = new uPlot({ ...this.size(), cursor, legend, padding: [10, 14, 0, 0], ...options }, data, this.area);
    this.drawing = drawing;
  }

  clear(caption: string): void {
    this.plot?.destroy();
    this.plot = this.drawing = undefined;
    this.area.ariaLabel = 'No plot';
    this.caption.textContent = caption;
  }

  private size() {
    return { width: this.area.clientWidth, height: HEIGHT };
  }
}
