import { Refusal } from '../input/refusal.ts';
import { readDated } from '../market/dates/reader.ts';
import { readMarket } from '../market/market.ts';
import type { Market } from '../market/schema.ts';
import { SURFACE } from '../market/smile/quotes.ts';

/** The surface of a market without a contract, as far as its last slice. It does no numerics. */
export function readSurface(market: Market) {
  const { model, spotDate, warnings } = readDated(market, undefined, (reader) => ({
    ...readMarket(reader, market),
    warnings: reader.warnings,
  }));
  if (!model.surface) {
    const detail = 'There is nothing to calibrate. Send a surface, of type grid, fx-quotes or svi, or a chain.';
    throw new Refusal('unsupported', [{ pointer: SURFACE, detail }]);
  }
  const { slices } = model.surface;
  const maturity = slices[slices.length - 1].expiry;
  const terms = { ...model.surface, delivery: { spotDate, maturity, deliveryDate: spotDate + maturity } };
  return { terms, warnings };
}
