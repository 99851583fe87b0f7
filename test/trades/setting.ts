// What a caller asks of a trade, and what all its parts are then drawn from.
import { type Clock, drawDatedClock, drawUndatedClock } from './clocks.ts';
import { drawConditions } from './conditions.ts';

export type Model = 'black-scholes' | 'local' | 'heston' | 'stochastic-local' | 'cir';

export type Product = 'option' | 'note' | 'accumulator' | 'in-underlying';

export interface TradeOptions {
  /** One is drawn for each trade. */
  readonly products?: readonly Product[];
  readonly model?: Model;
  /** The fraction of trades that have one of HARD_KINDS, with times in years. */
  readonly hard?: number;
  /** The fraction of barriers that are fixed daily, where that makes no more than `maxFixings`. */
  readonly daily?: number;
  readonly maxFixings?: number;
}

/** `deviation` is about how far the log spot moves in its life. */
export type Setting = Required<TradeOptions> & ReturnType<typeof drawConditions> & { clock: Clock; deviation: number };

export function drawSetting(drawsOf, options: TradeOptions): Setting {
  const { products = ['option'], model = 'black-scholes', hard = 0, daily = 0.25, maxFixings = Infinity } = options;
  const conditions = drawConditions(drawsOf('conditions'), hard);
  const { kind, volatility, rate, dividendYield } = conditions;
  const clock =
    kind === 'live'
      ? drawDatedClock(drawsOf('clock'), conditions, model !== 'cir')
      : drawUndatedClock(drawsOf('clock'), conditions, maxFixings);
  const life = clock.yearsTo(clock.maturity);
  const drift = kind === 'low-volatility' ? (Math.abs(rate - dividendYield) * life) / 2 : 0;
  const deviation = volatility * Math.sqrt(life) + drift;
  return { products, model, hard, daily, maxFixings, ...conditions, life, clock, deviation };
}
