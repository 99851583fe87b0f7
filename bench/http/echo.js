// The yardstick: Fastify parsing a body and sending it back, with the service's one log line a request.
import fastify, { LogController } from 'fastify';

const app = fastify({ logger: true, logController: new LogController({ disableRequestLogging: true }) });
app.addHook('onResponse', ({ method, url, log }, { statusCode, elapsedTime }, done) => {
  log.info({ method, route: url, status: statusCode, ms: Math.round(100 * elapsedTime) / 100 }, 'request');
  done();
});
app.post('/v1/price', (request) => request.body);
await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT) });
