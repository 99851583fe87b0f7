import { changedSettings, type Desk, settingsIn } from './desk.ts';
import { byId } from './dom.ts';
import { type JsonObject, parseRequest } from './draft.ts';
import { needsKey } from './key.ts';

/**
 * All in the fragment, which a browser sends to no server, so that contracts stay out of access logs. The request is in
 * base64url, which mail and chat programs leave whole, and comes last, so that a link that is cut short fails.
 */
export function addressOf(request: JsonObject): string {
  const bytes = new TextEncoder().encode(JSON.stringify(request));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  const fragment = new URLSearchParams(changedSettings());
  fragment.set('request', base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', ''));
  return `${location.origin}${location.pathname}#${fragment.toString()}`;
}

/** `request` is undefined where the address holds none. Throws where it holds a damaged one. */
export function readAddress(): { settings: Desk; request: JsonObject | undefined } {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const [settings, encoded] = [settingsIn(fragment), fragment.get('request')];
  if (encoded === null) return { settings, request: undefined };
  const binary = atob(encoded.replaceAll('-', '+').replaceAll('_', '/'));
  const text = new TextDecoder().decode(Uint8Array.from(binary, (byte) => byte.charCodeAt(0)));
  return { settings, request: parseRequest(text) };
}

const forShell = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

export function curlOf(request: JsonObject): string {
  return [
    `curl ${forShell(new URL('v1/price', location.origin + location.pathname).href)}`,
    `-H 'content-type: application/json'`,
    ...(needsKey() ? ['-H "authorization: Bearer $CORRIDOR_KEY"'] : []),
    `-d ${forShell(JSON.stringify(request))}`,
  ].join(' \\\n  ');
}

/** A page served over plain HTTP has no clipboard, except on localhost. It shows the text, selected, instead. */
export async function copy(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    const status = byId('copied', HTMLElement);
    status.textContent = 'Copied';
    setTimeout(() => (status.textContent = ''), 2000);
  } catch {
    const area = byId('copy-text', HTMLTextAreaElement);
    area.value = text;
    byId('copy-dialog', HTMLDialogElement).showModal();
    area.select();
  }
}
