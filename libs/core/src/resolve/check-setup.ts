import { QueryError, SetupError } from '../errors.js';
import type { Resource } from '../resources/resource.js';
import { resolveComputed, resolveLookup } from './definitions.js';
import { definedMeasure } from './named-measure.js';
import { type Environment, Resolution } from './resolution.js';
import { applicationContext } from './context.js';
import { rootContext } from './root.js';
import { containsFolded, searchedValue } from './search.js';

/** Resolves what the application defined for a resource once, so that a mistake shows at start. */
export async function checkDefinitions(
  resource: Resource,
  environment: Environment,
): Promise<void> {
  const admit = (): Promise<void> => Promise.resolve();
  const nobody = { user: undefined, userId: undefined, request: undefined, now: new Date() };
  const rights = {
    authorize: admit,
    authorizeEndpoint: admit,
    mayReach: () => Promise.resolve(true),
  };
  const resolution = new Resolution(
    environment,
    { ...nobody, ...rights, unscoped: true },
    resource,
  );
  const context = applicationContext(rootContext(resolution), resource);
  const check = async (what: string, resolve: () => Promise<unknown>): Promise<void> => {
    try {
      await resolve();
    } catch (error) {
      // The application's own providers may need a user, and can only be tried with one.
      if (error instanceof QueryError && error.code !== 'forbidden')
        throw new SetupError(resource.name, `${what}: ${error.message}`);
    }
  };
  const { lookup } = resource;
  if (lookup !== undefined)
    await check('lookup', () => resolveLookup(lookup, resource, context, 'lookup'));
  for (const path of resource.rules.search ?? []) {
    await check(`the search path '${path}'`, async () =>
      containsFolded(await searchedValue(path, context, 'search'), '', context, 'search'),
    );
  }
  for (const field of resource.fields.filter(({ property }) => property.kind === 'computed')) {
    await check(`the computed field '${field.name}'`, () =>
      resolveComputed(field, resource, context),
    );
  }
  for (const name of resource.measures.keys()) {
    if (environment.registry.aggregations.get(name)) {
      throw new SetupError(
        resource.name,
        `the measure '${name}' has the name of a type of measure.`,
      );
    }
    // Each is bounded alone, as a request that asks for it would be.
    resolution.spent = 0;
    await check(`the measure '${name}'`, () => definedMeasure(name, context));
  }
}
