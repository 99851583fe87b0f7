import type { Warning } from '../contract/schemas/answer.ts';
import type { PriceRequest } from '../contract/schemas/request.ts';
import type { Terms } from '../contract/terms.ts';
import { ignoredFields } from './ignored.ts';
import { unitSlips } from './slips.ts';

/** What may be amiss in a request that is valid, whatever the method. */
export const doubtsAbout = (request: PriceRequest, terms: Terms): Warning[] => [
  ...terms.warnings,
  ...unitSlips(request, terms),
  ...ignoredFields(request, terms),
];
