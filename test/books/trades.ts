export const market = { spot: 95, volatility: 0.25, rate: 0.1 };

export const call = (barrier?, strike = 100) => ({
  payoff: { type: 'vanilla', option: 'call', strike },
  maturity: 1,
  ...(barrier && { barrier }),
});

export const corridor = { contract: call({ type: 'double', lower: 90, upper: 140 }), market };

/** Trades that all differ, so that a row out of place shows. */
export const book = (rows: number) =>
  Array.from({ length: rows }, (_, index) => ({
    id: `T${index}`,
    contract: call({ type: 'single', lower: 80 + (index % 7) }, 90 + index / 100),
    market,
  }));

export const CSV_HEADER = 'id,payoff,option,strike,maturity,lower,spot,volatility,rate';

export const bookAsCsv = (rows: number) =>
  [
    CSV_HEADER,
    ...book(rows).map(
      ({ id, contract }) => `${id},vanilla,call,${contract.payoff.strike},1,${contract.barrier.lower},95,0.25,0.1`,
    ),
  ].join('\n');
