import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// A layer may import only the layers after it.
const layers = ['service', 'sheets', 'pricing', 'methods', 'api', 'contract', 'market', 'input', 'numerics'];

const importDirection = layers.slice(1).map((layer, index) => ({
  files: [`src/${layer}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${[...layers.slice(0, index + 1), 'routes', 'workers', 'openapi', 'web'].join('|')})/`,
            message: `Imports point down: ${layers.join(' > ')}.`,
          },
          {
            regex: '^(fastify|@fastify/|piscina|bullmq|ioredis|pino|node:(http|net|worker_threads))',
            message: 'Only src/service knows HTTP, threads or Redis.',
          },
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  tseslint.configs.strictTypeChecked,
  {
    languageOptions: { globals: globals.node, parserOptions: { projectService: true } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  importDirection,
  {
    files: ['src/**'],
    // A new model is named in these dispatchers alone. The papers' trees refuse every model but their own.
    ignores: ['src/market/**', 'src/methods/{lattice,analytic,monte-carlo/models}/index.ts', 'src/methods/papers/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector:
            'MemberExpression[property.name="type"]:matches([object.name="model"], [object.property.name="model"])',
          message:
            "Ask the model for what is needed (market/models/traits.ts), and leave its type to the methods' dispatchers.",
        },
      ],
    },
  },
  {
    files: ['routes/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '/src/(methods|numerics)/', message: 'Routes hand numerics to the pool.' }] },
      ],
    },
  },
  {
    // These are outside tsconfig.json; the AssemblyScript compiler checks the kernels' types.
    files: ['**/*.js', '*.ts', 'test/**', 'bench/**', 'scripts/**', 'src/**/assembly/**'],
    extends: [tseslint.configs.disableTypeChecked],
  },
);
