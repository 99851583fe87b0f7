// Payoffs and rights of exercise. A new payoff is a new entry of PAYOFFS, and a new product one of PRODUCTS.
import { drawBarriers } from './barriers.ts';
import { drawTimes } from './clocks.ts';
import type { Draws } from './draws.ts';
import { drawAccumulator, drawNote } from './notes.ts';
import type { Setting } from './setting.ts';

const drawStruck = (draw: Draws, { kind, spot, deviation }: Setting) => ({
  option: draw.pick(['call', 'put']),
  strike: spot * Math.exp(deviation * draw.between(-1, 1) * (kind === 'far-strike' ? 3 : 1)),
});

const PAYOFFS = {
  vanilla: drawStruck,
  digital: (draw, setting) => ({ ...drawStruck(draw, setting), cash: draw.pick([1, 250]) }),
  'asset-or-nothing': drawStruck,
  cash: (draw) => ({ amount: draw.pick([1, 1e6]) }),
};

/** A live trade is exercised early only if it is a vanilla. */
function drawExercise(draw: Draws, { kind, clock }: Setting, payoff) {
  const exercise = draw.pick(['european', 'european', 'american', 'american', 'bermudan']);
  const times = drawTimes(draw, clock, draw.pick([1, 3, 8]));
  if (kind === 'live' && (payoff.type !== 'vanilla' || draw.chance(0.3))) return { exercise: 'european' };
  if (exercise === 'bermudan') return { exercise, exerciseTimes: times };
  return { exercise, ...(exercise === 'american' && times[0] && draw.chance(0.15) && { exerciseFrom: times[0] }) };
}

function drawOption(draw: Draws, drawsOf: (part: string) => Draws, setting: Setting, types: string[]) {
  const { spot, deviation } = setting;
  const type = draw.pick(types);
  const payoff = { type, ...PAYOFFS[type](draw, setting) };
  const rights = drawExercise(drawsOf('exercise'), setting, payoff);
  const size = payoff.amount ?? payoff.cash ?? spot * Math.min(deviation, 1);
  return { payoff, ...rights, ...drawBarriers(drawsOf('barriers'), setting, size) };
}

const PRODUCTS = {
  option: (draw, drawsOf, setting) =>
    drawOption(draw, drawsOf, setting, ['vanilla', 'vanilla', 'vanilla', ...Object.keys(PAYOFFS)]),
  note: (draw, _, setting) => drawNote(draw, setting),
  accumulator: (draw, _, setting) => drawAccumulator(draw, setting),
  'in-underlying': (draw, drawsOf, setting) => ({
    ...drawOption(draw, drawsOf, setting, ['cash', 'digital']),
    paysIn: 'underlying',
  }),
};

export function drawContract(drawsOf: (part: string) => Draws, setting: Setting) {
  const { kind, model, clock, life, products } = setting;
  const draw = drawsOf('payoff');
  const terms = { exercise: 'european', ...PRODUCTS[drawsOf('product').pick(products)](draw, drawsOf, setting) };
  const paysLate = kind === 'live' && model !== 'cir' && terms.exercise === 'european' && draw.chance(0.08);
  return {
    ...terms,
    maturity: clock.maturity,
    ...clock.contractFields,
    ...(paysLate && { paymentDate: clock.near(life + 0.04) }),
  };
}
