// The OpenAPI document is not behind the guards, so it may say only what holds for every user.
import { describeRoot, QueryError, Resolution, type Resource } from '@lib/core';
import type { Facts } from '../openapi/resource.js';
import type { ResourceOptions } from '../settings/define-resource.js';
import type { Setup } from '../settings/setup.js';

const guardsOf = ({ rules }: Resource) => (rules as ResourceOptions).guards;

/** Guards of its own keep some users from all of its fields, and a function from any of them. */
const isSameForAll = (resource: Resource): boolean =>
  !!resource.fixedAccess && !guardsOf(resource)?.length;

function authorize(resource: Resource): Promise<void> {
  if (isSameForAll(resource)) return Promise.resolve();
  return Promise.reject(new QueryError('forbidden', 'This depends on the user.'));
}

export async function publicFacts(resource: Resource, setup: Setup): Promise<Facts> {
  const [ofModule, own] = [setup.settings.guards, guardsOf(resource)];
  // A guard that is undefined, as after a circle of imports, is reported when the module starts.
  const guards = [...(ofModule ?? []), ...(own ?? [])].filter(Boolean);
  const security = { guards, needsUser: guards.length > 0 || !(ofModule ?? own) };
  if (!isSameForAll(resource)) return security;

  const anyone = {
    ...{ user: undefined, userId: undefined, request: undefined, now: new Date(), unscoped: true },
    authorize,
    authorizeEndpoint: authorize,
    mayReach: (other: Resource) => Promise.resolve(isSameForAll(other)),
  };
  // Swagger reads the routes before the application's providers are ready, so a field that is
  // computed with one of them is left out.
  const environment = { ...(await setup.builtInEnvironment()), warn: () => undefined };
  const describing = describeRoot(new Resolution(environment, anyone, resource), setup.forKinds);
  // A mistake in the definitions is reported, in better words, when the module starts.
  const described = await describing.catch(() => undefined);
  return { ...security, description: described?.description };
}
