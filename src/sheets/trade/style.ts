// "American" and "European" before a barrier: when it is watched, or when the option is exercised.
import { hasSchedule } from '../cells/product-words.ts';
import { given, type RowTerms } from './row-terms.ts';

const BARRIER_PARTS = ['barrier', 'knockIn', 'knockOut'] as const;

/** In FX and in notes it is the watch. Elsewhere an "American up-and-out put" is the textbook's, with early exercise. */
export function settleStyle(terms: RowTerms): void {
  const style = terms.product.knockStyle ?? terms.product.sideStyle;
  if (!style) return;
  const { sideStyle } = terms.product;
  const product = given({ ...terms.product, knockStyle: undefined, sideStyle: undefined });
  const hasFixings = BARRIER_PARTS.some((part) =>
    Object.keys(terms.values(part)).some((key) => key.startsWith('monitoring')),
  );
  const isWatchStated = hasFixings || product.monitoring !== undefined;
  const isWatch = terms.pair !== undefined || hasSchedule(product) || (product.exercise ?? style) !== style;
  if (style === 'european' && isWatchStated && (product.exercise ?? style) === style) terms.product = product;
  else if (isWatch) {
    const monitoring = style === 'european' ? 'at-expiry' : 'continuous';
    if ((product.monitoring ?? monitoring) !== monitoring)
      terms.reject('product', `Another cell says that the barrier is not ${style}.`);
    terms.product = { ...product, monitoring };
  } else if (sideStyle || (style === 'american' && product.exercise)) terms.product = { ...product, exercise: style };
  else {
    const advice = 'Say the first in a column Barrier Type, or the second in a column Exercise.';
    terms.reject('product', `Outside FX, ${style} could be when the barrier is watched, or the exercise. ${advice}`);
  }
}
