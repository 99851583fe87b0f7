export interface Point {
  readonly ms: number;
  readonly error: number;
}

export interface Panel {
  readonly title: string;
  /** In the order of `STYLES`. */
  readonly curves: readonly (readonly Point[])[];
}

// The colours are Okabe and Ito's, and the marks differ too. The picture has a ground of its own, so it stays legible
// where a page's theme is not the system's.
const STYLES = [
  { name: 'Corridor lattice', colour: '#1a8cd0', mark: 'm-4,0a4,4 0 1 0 8,0a4,4 0 1 0 -8,0' },
  { name: 'Corridor bil', colour: '#009e73', mark: 'm0,-4.5l4.5,8h-9z' },
  { name: 'QuantLib in C++, best engine', colour: '#d55e00', mark: 'm-3.5,-3.5h7v7h-7z' },
];
const CSS = `text{font:13px sans-serif;fill:#1f2328}.title{font-weight:bold}.ground{fill:#fff}.rule{stroke:#d8dee4}
@media (prefers-color-scheme:dark){text{fill:#e6edf3}.ground{fill:#0d1117}.rule{stroke:#30363d}}`;

const [WIDTH, HEIGHT, GAP, LEFT, TOP, BOTTOM] = [256, 280, 44, 70, 66, 56];
/** Powers of ten. The true prices are known to about the lowest error, so smaller ones are drawn there. */
const TIMES = { low: -2, high: 3 };
const ERRORS = { low: -6, high: 0 };

type Axis = typeof TIMES;

const decades = ({ low, high }: Axis) => Array.from({ length: high - low + 1 }, (_, index) => low + index);
const share = (power: number, { low, high }: Axis) => (Math.max(power, low) - low) / (high - low);
const xOf = (power: number) => Number((WIDTH * share(power, TIMES)).toFixed(1));
const yOf = (power: number) => Number((HEIGHT * (1 - share(power, ERRORS))).toFixed(1));

const text = (words: string, x: number, y: number, attributes = 'text-anchor="middle"') =>
  `<text x="${x}" y="${y}" ${attributes}>${words}</text>`;

function curve(places: readonly string[], { colour, mark }: (typeof STYLES)[number]): string[] {
  return [
    `<polyline points="${places.join(' ')}" fill="none" stroke="${colour}" stroke-width="1.5"/>`,
    `<path d="${places.map((place) => `M${place}${mark}`).join('')}" fill="${colour}"/>`,
  ];
}

function placesOf(points: readonly Point[]): string[] {
  return points
    .filter(({ ms, error }) => ms <= 10 ** TIMES.high && error <= 10 ** ERRORS.high)
    .map(({ ms, error }) => `${xOf(Math.log10(ms))},${yOf(Math.log10(error))}`);
}

function panel({ title, curves }: Panel, index: number): string[] {
  const errorLabel = (power: number) => (power === 0 ? '1' : `${power === ERRORS.low ? '≤' : ''}1e${power}`);
  return [
    `<g transform="translate(${LEFT + index * (WIDTH + GAP)},${TOP})">`,
    text(title, WIDTH / 2, -12, 'class="title" text-anchor="middle"'),
    ...decades(TIMES).flatMap((power) => [
      `<path class="rule" d="M${xOf(power)},0v${HEIGHT}"/>`,
      text(String(Number(`1e${power}`)), xOf(power), HEIGHT + 20),
    ]),
    ...decades(ERRORS).map((power) => `<path class="rule" d="M0,${yOf(power)}h${WIDTH}"/>`),
    ...(index > 0 ? [] : decades(ERRORS)).map((power) =>
      text(errorLabel(power), -8, yOf(power) + 4, 'text-anchor="end"'),
    ),
    text('time, ms', WIDTH / 2, HEIGHT + 42),
    ...curves.flatMap((points, style) => curve(placesOf(points), STYLES[style])),
    '</g>',
  ];
}

/** Error against time on log axes, as SVG. */
export function plot(panels: readonly Panel[]): string {
  const [width, height] = [LEFT + panels.length * (WIDTH + GAP), TOP + HEIGHT + BOTTOM];
  const legend = STYLES.flatMap((style, index) => {
    const x = LEFT + 8 + 170 * index;
    return [...curve([`${x},20`], style), text(style.name, x + 12, 24, 'text-anchor="start"')];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">`,
    '<title>Absolute error against time; lower and further left is better</title>',
    `<style>${CSS}</style>`,
    `<rect class="ground" width="${width}" height="${height}" rx="6"/>`,
    ...legend,
    text('absolute error', -(TOP + HEIGHT / 2), 18, 'text-anchor="middle" transform="rotate(-90)"'),
    ...panels.flatMap(panel),
    '</svg>\n',
  ].join('\n');
}
