import { z } from 'zod';

type JsonSchema = z.core.JSONSchema.JSONSchema;

const PREFIX = '#/components/schemas/';

/** Turns zod schemas into JSON Schema, and gathers the named ones that they use, so that none is there unused. */
export class Components {
  private readonly named = new Map<string, JsonSchema>();

  /** Answers are described as inputs too: that leaves their objects open, so that a field can be added later. */
  describe(schema: z.ZodType): JsonSchema {
    const text = JSON.stringify(z.toJSONSchema(schema, { io: 'input' })).replaceAll('"#/$defs/', `"${PREFIX}`);
    const { $defs = {}, ...root } = JSON.parse(text) as JsonSchema;
    for (const [name, definition] of Object.entries($defs)) this.named.set(name, definition);
    delete root.$schema;
    return root;
  }

  /** By name, in alphabetical order. */
  schemas(): Record<string, JsonSchema> {
    const names = [...this.named.keys()].sort();
    return Object.fromEntries(names.map((name) => [name, this.discriminated(this.named.get(name) ?? {})]));
  }

  /** zod writes a discriminated union as a bare `oneOf`. */
  private discriminated(schema: JsonSchema): JsonSchema {
    const members = (schema.oneOf ?? []).map(({ $ref = '' }) => ({
      $ref,
      properties: (this.named.get($ref.slice(PREFIX.length))?.properties ?? {}) as Partial<Record<string, JsonSchema>>,
    }));
    const propertyName = Object.keys(members.at(0)?.properties ?? {}).find((key) =>
      members.every(({ properties }) => typeof properties[key]?.const === 'string'),
    );
    if (propertyName === undefined) return schema;
    const mapping = members.map(({ $ref, properties }) => [properties[propertyName]?.const as string, $ref] as const);
    return { ...schema, discriminator: { propertyName, mapping: Object.fromEntries(mapping) } };
  }
}
