// Writes openapi/openapi.json from the routes' schemas. A test fails when the file is stale.
import { writeFileSync } from 'node:fs';
import { buildApp } from '../src/service/app.ts';
import { readSettings } from '../src/service/settings.ts';

const { app } = await buildApp(readSettings({ WORKERS: '1', LOG_LEVEL: 'error' }));
writeFileSync('openapi/openapi.json', `${JSON.stringify(app.swagger(), undefined, 2)}\n`);
await app.close();
