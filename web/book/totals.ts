import type { Totals } from '../../src/api/portfolio.ts';
import { listed } from '../../src/sheets/text.ts';
import type { Denomination } from '../desk.ts';
import { type Child, element, exactly, note, notice, stat, withUnit } from '../dom.ts';
import { counted, formatBound, formatMoney } from '../format.ts';
import { greekStats } from '../quote/greeks.ts';
import type { Market } from '../units.ts';
import { marketIn, type PricedBook } from './job.ts';
import { type Group, groupsOf } from './sums.ts';

function block(
  title: string,
  kind: string,
  sums: Totals,
  market: Market | undefined,
  names: Denomination,
): HTMLElement {
  const { value, errorEstimate } = sums;
  const bound = errorEstimate !== undefined && `± ${formatBound(errorEstimate)}`;
  const figure = withUnit(exactly(value, formatMoney(value, errorEstimate)), names.money);
  const figures = element('dl', {}, stat('value', 'Value', figure, bound), ...greekStats(sums, market, names));
  return element('div', { class: `sums ${kind}` }, title !== '' && element('h3', {}, title), figures);
}

function blocksOf(priced: PricedBook, { currency, markets, sums }: Group, isAlone: boolean): Child[] {
  const ofMarket = (title: string, kind: string, name: string, own: Totals) => {
    const [market, names] = marketIn(priced, name);
    return block(title, kind, own, market, { ...names, money: currency });
  };
  const named = markets.filter((name) => name !== 'workbench');
  const title = [currency ?? (!isAlone && 'No currency given'), listed(named)].filter(Boolean).join(' · ');
  if (markets.length === 1) return [ofMarket(title, 'currency', markets[0], sums)];
  const each = [...priced.totals].filter(([name]) => markets.includes(name));
  return [
    block(title, 'currency', sums, undefined, { money: currency }),
    each.length > 0 &&
      element(
        'details',
        {},
        element('summary', {}, 'Market by market, with delta and gamma'),
        ...each.map(([name, own]) => ofMarket(name, 'market', name, own)),
      ),
  ];
}

export function totalsOf(priced: PricedBook): Child[] {
  const { results, total, book } = priced;
  const groups = groupsOf(priced);
  if (groups.length === 0) return [];
  const failed = results.filter((row) => 'error' in row).length;
  const isAssumed = groups.some(({ currency }) => currency === undefined);
  return [
    total && block(`Whole book, in ${total.currency}`, 'whole', total, undefined, { money: total.currency }),
    ...groups.flatMap((group) => blocksOf(priced, group, groups.length === 1)),
    failed > 0 && notice(`These leave out ${counted(failed, 'trade')} that failed.`),
    !book.on &&
      note(
        (isAssumed
          ? 'Rows that give no currency are added as if they shared one. '
          : 'Each currency has its own sums. ') +
          "For delta, risk by quote and scenarios, price on a market file or this page's market.",
      ),
  ];
}
