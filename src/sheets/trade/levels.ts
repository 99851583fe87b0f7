// Strikes and barrier levels, which may be written as percentages.
import { Percentage } from '../cells/kinds.ts';
import { type CellLevel, type RowTerms, times } from './row-terms.ts';

export class LevelResolver {
  /** Where the underlying stood when the trade was struck, as far as the row tells. */
  readonly start: { readonly level: number | undefined; readonly isInitial: boolean };
  private isUsed = false;

  constructor(
    private readonly terms: RowTerms,
    private readonly spot: number | undefined,
  ) {
    // An export writes 0 for a trade that has none.
    const initial = (terms.values('contract').initialLevel as number | undefined) || undefined;
    this.start = { level: initial ?? spot, isInitial: initial !== undefined };
  }

  /** The level in the spot's units. `name` is its column. */
  of(level: CellLevel | undefined, name: string): number | undefined {
    if (!(level instanceof Percentage)) return level;
    const base = this.baseOf(level, name);
    if (base === undefined)
      this.terms.reject(name, `This is a percentage of ${level.of ?? 'spot'}, which the row does not give.`);
    return times(level.fraction, base ?? NaN);
  }

  /** The side of the start on which a level lies, for a row that does not say. */
  sideOf(level: number, name: string): 'lower' | 'upper' {
    const { isInitial } = this.start;
    const close = isInitial ? undefined : this.terms.startClose;
    const start = close ?? this.start.level ?? NaN;
    const side = level < start ? 'lower' : 'upper';
    this.isUsed = true;
    if (level === start)
      this.terms.reject(name, 'This is neither above nor below the spot. Say up or down in a column direction.');
    else if (!isInitial && close === undefined) {
      const [where, way] = side === 'lower' ? ['below', 'down'] : ['above', 'up'];
      const message = `${level} is ${where} the spot, so it is taken for a barrier on the way ${way} that has not been crossed.`;
      this.terms.warn('barrier-side-assumed', name, message);
    }
    return side;
  }

  /** Call once all levels are read. */
  noteUnused(): void {
    if (this.start.isInitial && !this.isUsed)
      this.terms.unused('initialLevel', 'no strike or level is a percentage of it');
  }

  private baseOf({ of }: Percentage, name: string): number | undefined {
    const { terms, start } = this;
    if (of === 'spot') return this.spot;
    if (of === 'strike')
      return name === 'strike'
        ? undefined
        : this.of(terms.values('contract').strike as CellLevel | undefined, 'strike');
    if (of === 'initialLevel' && !start.isInitial) return undefined;
    const today = String(terms.values('market').valuationDate).slice(0, 10);
    if (!start.isInitial && terms.startDate !== undefined && terms.startDate !== today) {
      terms.reject('initialLevel', "The trade does not start today, so its percentages are not of today's spot.");
    } else if (!start.isInitial && !this.isUsed) {
      const message = "Percentages are taken of today's spot. For a trade struck earlier, give initialLevel.";
      terms.warn('percentage-of-spot', name, message);
    }
    this.isUsed = true;
    return start.level;
  }
}
