import closeWithGrace from 'close-with-grace';
import { buildApp } from '../app.ts';
import { readSettings } from '../settings.ts';

export async function run(): Promise<void> {
  const settings = readSettings();
  const { app } = await buildApp(settings);
  closeWithGrace({ delay: 1000 * settings.DEADLINE_SECONDS }, () => app.close());
  await app.listen({ host: settings.HOST, port: settings.PORT });
}
