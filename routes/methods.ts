import { listMethods, methodListSchema } from '../src/service/method-list.ts';
import type { Routes } from '../src/service/services.ts';

const schema = {
  operationId: 'listMethods',
  tags: ['Pricing'],
  summary: 'List the methods',
  description: 'Gives each method with its parameters and what it can price.',
  response: { 200: methodListSchema },
};

export const methodsRoutes: Routes = (app) => {
  const methods = listMethods();
  app.get('/v1/methods', { schema }, () => methods);
};
