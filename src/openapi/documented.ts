// This writes the metadata that the decorators of @nestjs/swagger would, so that the package need
// not be installed.
import { BUILT_IN_VOCABULARY, isObject, type JsonSchema, schemas } from '@lib/core';
import { RequestMethod, SetMetadata } from '@nestjs/common';
import {
  filterParameterNamed,
  linkedPageOf,
  type Operation,
  type Piece,
  SIGNED_OUT,
} from './operations.js';
import { type Facts, narrow, schemasOf, securityOf } from './resource.js';

const OPERATION = Symbol.for('nestjs-complex-filter:operation');
/** How Nest's record of a handler's parameters starts the key of a `@Body()`. */
const BODY_PARAMETER = '3:';

/** OpenAPI 3.0 has its own spelling of a reference, an example and a type that includes null. */
function asOpenApi<T>(piece: T): T {
  return JSON.parse(JSON.stringify(piece), (key, value: unknown) => {
    if (key === '$ref') return (value as string).replace('#/$defs/', '#/components/schemas/');
    if (!isObject(value)) return value;
    const { type, examples } = value;
    return {
      ...value,
      ...(Array.isArray(type) && { type: type[0] as string, nullable: true }),
      ...(Array.isArray(examples) && { examples: undefined, example: examples[0] as unknown }),
    };
  }) as T;
}

/** Swagger takes named schemas only from classes. */
function modelsOf(named: Record<string, JsonSchema>): object[] {
  return Object.entries(asOpenApi(named)).map(([name, schema]) => {
    const model = class {};
    Reflect.defineMetadata(
      'swagger/apiSchema',
      [{ name, type: undefined, properties: undefined, ...schema }],
      model,
    );
    return model;
  });
}

/** The document is not behind the guards, so it names none of the application's own providers. */
const MODELS = modelsOf({
  ...schemas.definitionsOf(BUILT_IN_VOCABULARY),
  OneRow: schemas.mapOf({}),
  LinkedRows: linkedPageOf(schemas.mapOf({})),
});

/**
 * The parameters that we added. Another application in the process may share the handler, with
 * other options.
 */
const added = new WeakSet<Piece>();

/** Marks a handler for `document`, which has to wait for the options. */
export const Documented = (operation: Operation): MethodDecorator =>
  SetMetadata(OPERATION, operation);

/** Makes the operation of a handler that is `Documented` speak of one resource. */
export function About(facts: Facts): MethodDecorator {
  const { description, needsUser } = facts;
  const own = description ? schemasOf(description) : {};
  const models = modelsOf(own);
  const security = securityOf(facts);
  return (_, __, { value: handler }: PropertyDescriptor) => {
    const write = (key: string | symbol, value: unknown): void =>
      Reflect.defineMetadata(key, value, handler as object);
    const general = Reflect.getMetadata(OPERATION, handler as object) as Operation;
    const narrowed = <T>(piece: T): T => (description ? narrow(piece, description, own) : piece);
    const { body } = general;
    write(OPERATION, {
      ...general,
      body: body && ((...about) => narrowed(body(...about))),
      responses: { ...narrowed(general.responses), ...(needsUser ? SIGNED_OUT : {}) },
    } satisfies Operation);
    write('swagger/apiExtraModels', models);
    if (security) write('swagger/apiSecurity', security);
  };
}

/**
 * What the application said about the handler itself goes first. `resource` is the one that the
 * examples name, on the routes that take any.
 */
export function document(
  controller: object,
  handler: { name: string },
  filterParameter: string,
  resource?: string,
): void {
  const read = <T>(key: string | symbol): T | undefined =>
    Reflect.getMetadata(key, handler) as T | undefined;
  const write = (key: string, value: unknown): void => Reflect.defineMetadata(key, value, handler);
  const operation = read<Operation>(OPERATION);
  if (!operation) return;

  const posts = read('method') === RequestMethod.POST;
  const taken = (Reflect.getMetadata('__routeArguments__', controller, handler.name) ??
    {}) as object;
  const body =
    posts && !Object.keys(taken).some((key) => key.startsWith(BODY_PARAMETER)) && operation.body;
  const own = (read<Piece[]>('swagger/apiParameters') ?? []).filter(
    (parameter) => !added.has(parameter),
  );
  const ours = [
    ...asOpenApi(operation.parameters ?? []).map((parameter) =>
      // Version 11 of @nestjs/swagger drops an example that stands beside the schema.
      parameter.name === 'resource'
        ? { ...parameter, schema: { ...(parameter.schema as Piece), example: resource } }
        : parameter,
    ),
    ...(operation.filtered ? [asOpenApi(filterParameterNamed(filterParameter))] : []),
    ...(body ? [{ in: 'body', type: String, ...asOpenApi(body(filterParameter, resource)) }] : []),
  ].filter(
    (parameter: Piece) =>
      !own.some(({ name, in: place }) => name === parameter.name && place === parameter.in),
  );
  for (const parameter of ours) added.add(parameter);

  // Swagger leaves its default response out once there is any other.
  const success = { [read<number>('__httpCode__') ?? (posts ? 201 : 200)]: { description: '' } };
  const responses =
    read<object>('swagger/apiResponse') ?? (200 in operation.responses ? {} : success);
  write('swagger/apiResponse', { ...asOpenApi(operation.responses), ...responses });
  write('swagger/apiParameters', [...own, ...ours]);
  write('swagger/apiExtraModels', [
    ...new Set([...(read<object[]>('swagger/apiExtraModels') ?? []), ...MODELS]),
  ]);
  if (operation.summary) write('swagger/apiOperation', { summary: operation.summary });
}
