// This writes the metadata that the decorators of @nestjs/swagger would, so that the package need
// not be installed.
import { RequestMethod, SetMetadata } from '@nestjs/common';
import { filterParameterNamed, type Operation } from './operations.js';
import { COMPONENTS, type Schema } from './schemas.js';

const OPERATION = Symbol.for('nestjs-complex-filter:operation');
/** How Nest's record of a handler's parameters starts the key of a `@Body()`. */
const BODY_PARAMETER = '3:';

/** Swagger takes named schemas only from classes. */
const MODELS = Object.entries(COMPONENTS).map(([name, schema]) => {
  const model = class {};
  Reflect.defineMetadata(
    'swagger/apiSchema',
    [{ name, type: undefined, properties: undefined, ...schema }],
    model,
  );
  return model;
});

/**
 * The parameters that we added. Another application in the process may share the handler, with
 * other options.
 */
const added = new WeakSet<Schema>();

/** Marks a handler for `document`, which has to wait for the options. */
export const Documented = (operation: Operation): MethodDecorator =>
  SetMetadata(OPERATION, operation);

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
  const own = (read<Schema[]>('swagger/apiParameters') ?? []).filter(
    (parameter) => !added.has(parameter),
  );
  const ours = [
    ...(operation.parameters ?? []).map((parameter) =>
      parameter.in === 'path' ? { ...parameter, example: resource } : parameter,
    ),
    ...(operation.filtered ? [filterParameterNamed(filterParameter)] : []),
    ...(body ? [{ in: 'body', type: String, ...body(filterParameter, resource) }] : []),
  ].filter(
    (parameter: Schema) =>
      !own.some(({ name, in: place }) => name === parameter.name && place === parameter.in),
  );
  for (const parameter of ours) added.add(parameter);

  // Swagger leaves its default response out once there is any other.
  const success = { [read<number>('__httpCode__') ?? (posts ? 201 : 200)]: { description: '' } };
  const responses =
    read<object>('swagger/apiResponse') ?? (200 in operation.responses ? {} : success);
  write('swagger/apiResponse', { ...operation.responses, ...responses });
  write('swagger/apiParameters', [...own, ...ours]);
  write('swagger/apiExtraModels', [
    ...new Set([...(read<object[]>('swagger/apiExtraModels') ?? []), ...MODELS]),
  ]);
  if (operation.summary) write('swagger/apiOperation', { summary: operation.summary });
}
