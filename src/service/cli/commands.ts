interface Command {
  /** What follows the command's name in the help. */
  readonly operands?: string;
  readonly summary: string;
  /** Loaded on demand, so that no command pays for another's imports. `run` throws a UsageError for bad arguments. */
  readonly load: () => Promise<{ run: (args: string[]) => Promise<void> }>;
}

export const COMMANDS: Readonly<Record<string, Command>> = {
  serve: { summary: 'Serve the REST API on HOST and PORT (127.0.0.1:3000)', load: () => import('./serve.ts') },
  runner: { summary: 'Solve the jobs that wait in Redis, at REDIS_URL', load: () => import('./runner.ts') },
  price: {
    operands: 'FILE',
    summary: 'Price a JSON, CSV or .xlsx file with no server; alone, it lists its options',
    load: () => import('./price.ts'),
  },
};
