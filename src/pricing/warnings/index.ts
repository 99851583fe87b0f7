import type { Warning } from '../../api/answer.ts';
import type { PriceRequest } from '../../api/request.ts';
import type { Terms } from '../../contract/terms.ts';
import { addIgnoredFields } from './ignored.ts';
import { addUnitSlips } from './slips.ts';

/** What may be amiss in a request that is valid, whatever the method. */
export function inputWarnings(request: PriceRequest, terms: Terms): Warning[] {
  const warnings = terms.warnings.slice();
  addUnitSlips(warnings, request, terms);
  addIgnoredFields(warnings, request, terms);
  return warnings;
}
