import { describe, expect, it } from 'vitest';
import { hestonVolatility } from '../../src/market/heston/fit.ts';
import { fitSteadily } from '../../src/market/heston/steady-fit.ts';
import { calibrate } from '../../src/pricing/index.ts';
import { fxMarket, HESTON, localOf, peggedMarket } from './support.ts';

const NAMES = Object.keys(HESTON);
const largestChange = (one, other) => Math.max(...NAMES.map((name) => Math.abs(one[name] / other[name] - 1)));

const fit = (expiries: readonly number[], deviations: readonly number[], volatilityAt) =>
  fitSteadily(
    expiries.flatMap((expiry) =>
      deviations.map((z) => {
        const quote = { expiry, logStrike: 0.2 * z * Math.sqrt(expiry), volatility: 0.2 };
        return { ...quote, volatility: volatilityAt(quote, z) };
      }),
    ),
    () => undefined,
  ).heston;

const SPARSE = [-2, -1.3, -0.6, 0, 0.6, 1.3];
/** The same by deviation at every expiry, as no Heston model's smile is. */
const smile = (level: (expiry: number) => number) => (quote, z) => level(quote.expiry) * (1 - 0.08 * z + 0.03 * z * z);

describe('the fit for stochastic-local volatility', () => {
  it("comes near the parameters that made a surface, and nearer still to its smiles' shape", () => {
    const heston = fit([0.1, 0.25, 0.5, 1, 2], SPARSE, (quote) => hestonVolatility(HESTON, quote));
    expect(largestChange(heston, HESTON)).toBeLessThan(0.1);
    expect(heston.correlation).toBeCloseTo(HESTON.correlation, 2);
  });

  it.each([
    ['beside long expiries', [1 / 365, 1 / 52, 1 / 12, 0.5, 1], 1e-3],
    ['where all expiries are short', [1 / 365, 1 / 52, 1 / 26], 1e-2],
  ])('hardly moves with the overnight quote %s', (_, expiries, allowed) => {
    const [calm, event] = [0.2, 0.35].map((overnight) =>
      fit(
        expiries,
        SPARSE,
        smile((expiry) => (expiry < 0.01 ? overnight : 0.2)),
      ),
    );
    expect(largestChange(calm, event)).toBeLessThan(allowed);
  });

  it('hardly moves when more expiries and strikes are listed', () => {
    const expiries = [1 / 12, 1 / 6, 1 / 3, 2 / 3, 4 / 3];
    const weekly = Array.from({ length: 12 }, (_, week) => (week + 5) / 52);
    const strikes = (count: number) => Array.from({ length: count }, (_, at) => -3 + (6 * at) / (count - 1));
    const few = fit(
      expiries,
      strikes(25),
      smile(() => 0.2),
    );
    const many = fit(
      [...expiries, ...weekly].sort((one, other) => one - other),
      strikes(100),
      smile(() => 0.2),
    );
    expect(largestChange(few, many)).toBeLessThan(0.05);
  });

  it('moves smoothly with a quote, even where one expiry leaves most parameters open', () => {
    const [down, middle, up, far] = [0.1999, 0.2, 0.2001, 0.202].map((atTheMoney) =>
      fit([0.5], SPARSE, (quote, z) => (z === 0 ? atTheMoney : smile(() => 0.2)(quote, z))),
    );
    expect(largestChange(far, middle)).toBeLessThan(0.1);
    for (const name of NAMES) expect((up[name] + down[name]) / 2 / middle[name], name).toBeCloseTo(1, 3);
  });
});

describe("a calibration's stochastic", () => {
  const ROWS = [['3M', 0.1, -0.005, 0.003]] as const;

  it('has the fitted parameters beside the mixing, and leaves the plain fit alone', () => {
    const market = fxMarket(ROWS, { mixing: 0.4 });
    const [mixed, local] = [market, localOf(market)].map((each) => calibrate({ market: each }));
    expect(Object.keys(mixed.stochastic)).toEqual(['mixing', ...NAMES]);
    expect(mixed.stochastic.mixing).toBe(0.4);
    expect(mixed).toEqual({ ...local, stochastic: mixed.stochastic });
    expect(local).not.toHaveProperty('stochastic');
  });

  it('has the parameters that were given', () => {
    expect(calibrate({ market: fxMarket(ROWS, HESTON) }).stochastic).toEqual({ ...HESTON, mixing: 1 });
  });

  it('warns of a parameter on a limit', () => {
    expect(calibrate({ market: peggedMarket() }).warnings).toEqual([
      { code: 'parameter-on-limit', message: expect.stringContaining('volatilityOfVariance') },
    ]);
  });
});
