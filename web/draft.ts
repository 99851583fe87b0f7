export type JsonObject = Record<string, unknown>;

export const isContainer = (value: unknown): value is JsonObject => typeof value === 'object' && value !== null;

export const isObject = (value: unknown): value is JsonObject => isContainer(value) && !Array.isArray(value);

export const keysOf = (pointer: string): string[] =>
  pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));

export const pointerWithin = (pointer: string, key: string): string =>
  `${pointer}/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`;

export const parentOf = (pointer: string): string => pointer.slice(0, Math.max(0, pointer.lastIndexOf('/')));

/** A copy without the keys that are undefined. */
export const asJson = <Value>(value: Value): Value => JSON.parse(JSON.stringify(value)) as Value;

/** Throws a SyntaxError unless the text is a JSON object. */
export function parseRequest(text: string): JsonObject {
  const value: unknown = JSON.parse(text);
  if (isObject(value)) return value;
  throw new SyntaxError('A request is a JSON object.');
}

/** In the browser's zone. */
export function today(): string {
  const now = new Date();
  return new Date(now.getTime() - 60_000 * now.getTimezoneOffset()).toISOString().slice(0, 10);
}

/**
 * The request being edited, addressed by JSON Pointers as the API's errors are. It may hold any JSON: only the service
 * judges it, and what the form has no field for is kept.
 */
export class Draft {
  request: JsonObject = {};
  private readonly memory = new Map<string, JsonObject>();

  constructor(request: JsonObject = {}) {
    this.load(request);
  }

  load(request: JsonObject): void {
    this.request = asJson(request);
    this.forget();
  }

  /** Drops all that was remembered. */
  forget(): void {
    this.memory.clear();
  }

  get(pointer: string): unknown {
    return keysOf(pointer).reduce<unknown>((node, key) => (isContainer(node) ? node[key] : undefined), this.request);
  }

  list(pointer: string): readonly unknown[] {
    const value = this.get(pointer);
    return Array.isArray(value) ? value : [];
  }

  object(pointer: string): JsonObject {
    const value = this.get(pointer);
    return isObject(value) ? value : {};
  }

  /** Makes the objects on the way. `undefined` removes the key. */
  set(pointer: string, value: unknown): void {
    const keys = keysOf(pointer);
    const last = keys[keys.length - 1];
    let parent = this.request;
    for (const key of keys.slice(0, -1)) {
      if (!isContainer(parent[key])) parent[key] = {};
      parent = parent[key] as JsonObject;
    }
    if (value === undefined) Reflect.deleteProperty(parent, last);
    else parent[last] = asJson(value);
  }

  /** Adds fields to those kept under a name, and gives them all. So what one choice drops, the choice back restores. */
  remember(name: string, fields: JsonObject = {}): JsonObject {
    const known = { ...this.memory.get(name), ...asJson(fields) };
    this.memory.set(name, known);
    return known;
  }

  /** Changes a value from one form to another: to what it last held in that form, or else to `fresh`. */
  swap(pointer: string, from: string, to: string, fresh: unknown): void {
    this.set(pointer, this.remember(`forms of ${pointer}`, { [from]: this.get(pointer) })[to] ?? fresh);
  }

  /** Dates need a valuation date. Without one, it becomes today. */
  ensureValuationDate(): void {
    this.set('/market/valuationDate', this.get('/market/valuationDate') ?? today());
  }
}
