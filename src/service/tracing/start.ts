// Turns tracing on where OpenTelemetry's standard variables ask for it.
import type { BaseLogger } from 'pino';
import { UsageError } from '../settings.ts';
import type { Protocol } from './sdk.ts';

/** The first of the variables that is set, with its value. */
function firstSet(...names: string[]): { name: string; value: string } | undefined {
  return names.map((name) => ({ name, value: process.env[name]?.trim() ?? '' })).find(({ value }) => value !== '');
}

function oneOf<Choice extends string>(choices: readonly Choice[], ...names: string[]): Choice | undefined {
  const given = firstSet(...names);
  const choice = choices.find((candidate) => candidate === given?.value.toLowerCase());
  if (given && !choice) throw new UsageError(`${given.name} must be ${choices.join(' or ')}.`);
  return choice;
}

/** How spans are to be sent, or undefined for not at all. */
function wantedProtocol(): Protocol | undefined {
  if (firstSet('OTEL_SDK_DISABLED')?.value.toLowerCase() === 'true') return undefined;
  const exporter = oneOf(['otlp', 'none'], 'OTEL_TRACES_EXPORTER');
  const endpoint = firstSet('OTEL_EXPORTER_OTLP_TRACES_ENDPOINT', 'OTEL_EXPORTER_OTLP_ENDPOINT');
  if (exporter === 'none' || !(exporter ?? endpoint)) return undefined;
  if (endpoint && !(/^https?:\/\//i.test(endpoint.value) && URL.canParse(endpoint.value))) {
    throw new UsageError(`${endpoint.name} must be an http:// or https:// URL.`);
  }
  const variables = ['OTEL_EXPORTER_OTLP_TRACES_PROTOCOL', 'OTEL_EXPORTER_OTLP_PROTOCOL'];
  return oneOf(['http/protobuf', 'http/json'], ...variables) ?? 'http/protobuf';
}

/** Gives the function that sends the last spans and stops. `service` is the name unless OTEL_SERVICE_NAME is set. */
export async function startTracing(
  service: string,
  log: Pick<BaseLogger, 'info' | 'warn'>,
): Promise<() => Promise<void>> {
  try {
    const protocol = wantedProtocol();
    if (protocol) return await (await import('./sdk.ts')).startSdk(service, protocol, log);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    // A platform may set these variables for all of its programs, which is no reason to stop pricing.
    log.warn({ cause: error.message }, 'tracing is off');
  }
  return () => Promise.resolve();
}
