import { z } from 'zod';
import { BODY_LIMITS } from '../src/api/body-limits.ts';
import { quotesFileSchema } from '../src/api/quotes-file.ts';
import { parse } from '../src/input/parse.ts';
import { WORKBOOK_TYPE } from '../src/service/books/media-types.ts';
import { charsetOf, isFile, takeRawBodies } from '../src/service/http/books.ts';
import { signalFor } from '../src/service/http/deadline.ts';
import { BYTE_COST } from '../src/service/pool/books.ts';
import { ServiceError } from '../src/service/problem.ts';
import type { Routes } from '../src/service/services.ts';
import { isZip } from '../src/sheets/files/decode.ts';
import { fileOptionsSchema } from '../src/sheets/options.ts';

const optionsSchema = fileOptionsSchema.omit({ keep: true }).extend({
  expiry: z.string().optional().describe('The expiry of a chain that names none.'),
  root: z.string().optional().describe('The one root to read, of a chain that has several.'),
});

const FILE = 'One option a row, or calls and puts side by side; docs/reference/chains.md lists the headings.';

const schema = {
  operationId: 'readQuotes',
  tags: ['Pricing'],
  summary: 'Read an option chain from a file',
  description: 'Gives the quotes of a CSV file or a workbook as POST /v1/calibrate takes them. It fits nothing.',
  querystring: optionsSchema,
  body: {
    content: {
      'text/csv': { schema: z.string().describe(FILE) },
      [WORKBOOK_TYPE]: { schema: z.string().meta({ format: 'binary', description: `An .xlsx workbook. ${FILE}` }) },
    },
  },
  examples: {
    chain: {
      summary: 'Calls and puts side by side',
      value: 'Expiry,Call Bid,Call Ask,Strike,Put Bid,Put Ask\n2027-03-19,4.5,4.6,100,4.0,4.1\n',
    },
  },
  problems: { 422: 'The file has too many quotes or cells.' },
  response: { 200: quotesFileSchema },
};

export const quotesRoutes: Routes = (app, { pool, settings }) => {
  takeRawBodies(app);
  app.post('/v1/quotes', { schema, bodyLimit: BODY_LIMITS.calibration }, ({ headers, query, body }, reply) => {
    const { 'content-type': type = '' } = headers;
    if (!isFile(type)) throw new ServiceError('unsupported-media-type', `Send "text/csv" or "${WORKBOOK_TYPE}".`);
    const bytes = (body as Buffer | undefined) ?? new Uint8Array();
    const file = { ...parse(optionsSchema, { ...(query as object) }), charset: charsetOf(type) };
    const cost = (1 + bytes.length) * BYTE_COST[isZip(bytes) ? 'xlsx' : 'csv'];
    const options = { priority: 'bulk', signal: signalFor(reply, settings) } as const;
    return pool.run('readQuotesFile', { input: { bytes, file }, cost }, options);
  });
};
