export type JsonObject = Record<string, unknown>;

const isContainer = (value: unknown): value is JsonObject => typeof value === 'object' && value !== null;

export const isObject = (value: unknown): value is JsonObject => isContainer(value) && !Array.isArray(value);

const keysOf = (pointer: string): string[] => pointer.split('/').slice(1);

/** Throws a SyntaxError unless the text is a JSON object. */
export function parseRequest(text: string): JsonObject {
  const value: unknown = JSON.parse(text);
  if (isObject(value)) return value;
  throw new SyntaxError('A request is a JSON object.');
}

/**
 * The request being edited, addressed by JSON Pointers as the API's errors are. It may hold any JSON: only the service
 * judges it, and what the form has no field for is kept.
 */
export class Draft {
  request: JsonObject = {};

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
    else parent[last] = value;
  }
}
