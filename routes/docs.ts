import swaggerUi from '@fastify/swagger-ui';
import type { Routes } from '../src/service/services.ts';

export const docsRoutes: Routes = async (app) => {
  app.get('/openapi.json', () => app.swagger());
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    theme: { title: 'Corridor API' },
    // The default layout has a box that loads a document from any address.
    uiConfig: { layout: 'BaseLayout', displayRequestDuration: true },
  });
};
