import { QueryError, SetupError } from '../errors.js';
import { asNumber } from '../functions/conversions.js';
import { StoredOtherwise } from '../functions/codecs.js';
import type { Expr } from '../model/expr.js';
import { fingerprint } from '../model/walk.js';
import type { Field } from '../resources/fields.js';
import type { Resource } from '../resources/resource.js';
import { resolveComputed, resolveLookup } from './definitions.js';
import { definedMeasure } from './named-measure.js';
import { resolveValue } from './path.js';
import { type Caller, type Environment, Resolution } from './resolution.js';
import { applicationContext, type ResolveContext } from './context.js';
import { rootContext } from './root.js';
import { containsFolded, searchedValue } from './search.js';

/** Where the application's definitions are resolved before there is a request. */
function contextAtStart(
  resource: Resource,
  environment: Environment,
  { userId, now }: Pick<Caller, 'userId' | 'now'>,
): ResolveContext {
  const admit = (): Promise<void> => Promise.resolve();
  const rights = {
    authorize: admit,
    authorizeEndpoint: admit,
    mayReach: () => Promise.resolve(true),
  };
  const caller = { user: undefined, request: undefined, userId, now, ...rights, unscoped: true };
  return applicationContext(rootContext(new Resolution(environment, caller, resource)), resource);
}

/** A computed field's value. Gives nothing if that depends on who asks, or when. */
export async function resolveForAnyone(
  field: Field,
  resource: Resource,
  environment: Environment,
): Promise<Expr | undefined> {
  const resolve = (userId: number, now: string): Promise<Expr> =>
    resolveComputed(
      field,
      resource,
      contextAtStart(resource, environment, { userId, now: new Date(now) }),
    );
  const one = await resolve(1, '2001-02-03T04:05:06Z');
  const other = await resolve(2, '2040-11-12T13:14:15Z');
  return fingerprint(one) === fingerprint(other) ? one : undefined;
}

/** Resolves what the application defined for a resource once, so that a mistake shows at start. */
export async function checkDefinitions(
  resource: Resource,
  environment: Environment,
): Promise<void> {
  const context = contextAtStart(resource, environment, { userId: undefined, now: new Date() });
  const check = async (what: string, resolve: () => Promise<unknown>): Promise<void> => {
    try {
      await resolve();
    } catch (error) {
      // The application's own providers may need a user, and can only be tried with one.
      if (error instanceof QueryError && error.code !== 'forbidden')
        throw new SetupError(resource.name, `${what}: ${error.message}`);
    }
  };
  // Only searches are refused for such a field, and the resource's other requests still work.
  const checkSearched = (what: string, resolve: () => Promise<unknown>): Promise<void> =>
    check(what, () =>
      resolve().catch((error: unknown) => {
        if (!(error instanceof StoredOtherwise)) throw error;
        environment.warn(`Resource '${resource.name}': ${what} is refused. ${error.message}`);
      }),
    );
  const { lookup } = resource;
  if (lookup !== undefined)
    await checkSearched('lookup', () => resolveLookup(lookup, resource, context, 'lookup'));
  for (const path of resource.rules.search ?? []) {
    await checkSearched(`the search path '${path}'`, async () =>
      containsFolded(await searchedValue(path, context, 'search'), '', context, 'search'),
    );
  }
  for (const field of resource.fields.filter(({ property }) => property.kind === 'computed')) {
    await check(`the computed field '${field.name}'`, () =>
      resolveComputed(field, resource, context),
    );
  }
  for (const field of resource.fields.filter((one) => resource.moneyOf(one))) {
    await check(`the money '${field.name}'`, async () =>
      asNumber(await resolveValue(field.name, context, 'money'), 'money'),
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
    context.resolution.spent = 0;
    await check(`the measure '${name}'`, () => definedMeasure(name, context));
  }
}
