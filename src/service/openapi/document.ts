import swagger from '@fastify/swagger';
import type { FastifyInstance } from 'fastify';
import { BOOK_LIMITS } from '../../api/book-limits.ts';
import { LIMITS } from '../../input/limits.ts';
import { BODY_LIMITS, MAX_NESTING, mebibytes } from '../../api/body-limits.ts';
import { readSettings } from '../settings.ts';
import { VERSION } from '../version.ts';
import { Components } from './components.ts';
import { describeOperation, placeExamples } from './operation.ts';

const defaults = readSettings({});
const count = (limit: number) => limit.toLocaleString('en-US');

const DESCRIPTION = `Prices barrier options, with Greeks and a bound on the error.

For a first price, open **POST /v1/price** below, choose an example and press *Try it out*. The [workbench](./) builds a
request from a product's desk name, and copies it as a curl command.

<details><summary>Conventions and limits</summary>

Times are years from today, tenors or dates. Rates and yields are continuously compounded decimals, unless a curve says
otherwise. Unknown keys are refused.
A query parameter that a route does not take is ignored, and named in the header corridor-warning and in the \`warnings\`
of a priced answer. Every answer names its release in the header corridor-version. Bodies may be gzipped both ways.
Every refusal is RFC 9457 problem+json, with a JSON Pointer to each offending field.

| limit | value |
| --- | --- |
| body | ${mebibytes(BODY_LIMITS.single)}; ${mebibytes(BODY_LIMITS.batch)} for a batch; ${mebibytes(BODY_LIMITS.job)} for a job |
| nesting | ${MAX_NESTING} levels |
| barrier periods | ${count(LIMITS.periods)} |
| fixings | ${count(LIMITS.fixings)} |
| steps | ${count(LIMITS.steps)} |
| paths | ${count(LIMITS.paths)} |
| rows | ${count(BOOK_LIMITS.rows)}; ${count(BOOK_LIMITS.jobRows)} in a job |
| estimated work of a price | ${defaults.WORK_LIMIT_SECONDS} s of one core by default; more goes to /v1/jobs |
| deadline of a call | ${defaults.DEADLINE_SECONDS} s by default |

The limits on other lists are in their schemas.

</details>`;

const TAGS: Readonly<Partial<Record<string, string>>> = {
  Pricing: 'One contract at a time.',
  Books: 'Many trades, or many markets, in one call.',
  Jobs: 'Work that is too long to wait for.',
  Operations: 'Probes and metrics. These need no key.',
};

/** Gives `app.swagger()`, the OpenAPI document of all routes that are added after this. */
export async function describeRoutes(app: FastifyInstance): Promise<void> {
  const components = new Components();
  const tags = new Set<string>();
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Corridor', version: VERSION, description: DESCRIPTION },
      servers: [{ url: '/', description: 'The service that gave this document.' }],
      components: {
        securitySchemes: {
          bearer: {
            type: 'http',
            scheme: 'bearer',
            description: 'A key of API_KEYS or API_KEYS_FILE, where either is set.',
          },
        },
      },
    },
    transform: ({ route, url }) => {
      const schema = describeOperation(route, components);
      schema.tags?.forEach((tag) => tags.add(tag));
      return { schema, url };
    },
    transformObject: (document) => {
      const { openapiObject } = document as Extract<typeof document, { openapiObject: unknown }>;
      placeExamples(openapiObject.paths);
      return {
        ...openapiObject,
        tags: [...tags].map((name) => ({ name, description: TAGS[name] })),
        components: { ...openapiObject.components, schemas: components.schemas() },
      } as typeof openapiObject;
    },
  });
}
