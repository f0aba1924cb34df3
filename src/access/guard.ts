import type { CanActivate, ExecutionContext } from '@nestjs/common';
import { isObservable, lastValueFrom } from 'rxjs';
import { setupError } from '../settings/check-options.js';
import type { Provided } from '../settings/define-resource.js';
import type { Injector } from '../settings/injector.js';

/** A guard of any scope, ready to ask. */
export type Guard = (context: ExecutionContext) => Promise<boolean>;

export async function prepareGuard(
  provided: Provided<CanActivate>,
  injector: Injector,
  place: string,
): Promise<Guard> {
  if (typeof provided === 'function' && injector.isRequestScoped(provided)) {
    return guardForEachRequest(injector.perRequest(provided));
  }
  const guard: Partial<CanActivate> | undefined =
    typeof provided === 'function' ? await injector.singleton(provided) : provided;
  if (!guard?.canActivate)
    throw setupError(`a guard of ${place} is undefined, or lacks canActivate().`);
  return guardFrom(guard as CanActivate);
}

export function guardFrom(instance: CanActivate): Guard {
  return (context) => ask(instance, context);
}

export function guardForEachRequest(instanceFor: (request: object) => Promise<CanActivate>): Guard {
  return async (context) => ask(await instanceFor(context.switchToHttp().getRequest()), context);
}

async function ask(guard: CanActivate, context: ExecutionContext): Promise<boolean> {
  const verdict = await guard.canActivate(context);
  return isObservable(verdict) ? lastValueFrom(verdict, { defaultValue: false }) : verdict;
}
