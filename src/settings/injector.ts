import {
  type ForwardReference,
  type InjectionToken,
  type OnModuleInit,
  Scope,
  type Type,
} from '@nestjs/common';
import { type ContextId, ContextIdFactory, type ModuleRef } from '@nestjs/core';

type Dependency = InjectionToken | ForwardReference<() => InjectionToken>;

const contextIds = new WeakMap<object, ContextId>();

/**
 * Makes the classes that options name. Where the application provides one, that is the instance.
 * Any other is made in the module that named it, from that module's `imports` and the global
 * providers.
 */
export class Injector {
  constructor(private readonly moduleRef: ModuleRef) {}

  isRequestScoped(type: Type): boolean {
    const provided = this.scopeOf(type);
    if (provided !== undefined) return provided === Scope.REQUEST;
    const declared = metadataOf<{ scope?: Scope }>('scope:options', type)?.scope;
    return [declared, ...dependenciesOf(type).map((token) => this.scopeOf(token))].includes(
      Scope.REQUEST,
    );
  }

  async singleton<T>(type: Type<T>): Promise<T> {
    if (this.scopeOf(type) !== undefined)
      return this.moduleRef.resolve(type, undefined, { strict: false });
    const instance = await this.moduleRef.create(type);
    await (instance as Partial<OnModuleInit>).onModuleInit?.();
    return instance;
  }

  perRequest<T>(type: Type<T>): (request: object) => Promise<T> {
    return this.scopeOf(type) === undefined
      ? (request) => this.moduleRef.create(type, this.contextIdOf(request))
      : (request) => this.moduleRef.resolve(type, this.contextIdOf(request), { strict: false });
  }

  /** One for the whole request, so that its guards share their request-scoped dependencies. */
  private contextIdOf(request: object): ContextId {
    let contextId = contextIds.get(request);
    if (!contextId) {
      contextIds.set(request, (contextId = ContextIdFactory.getByRequest(request)));
      this.moduleRef.registerRequestByContextId(request, contextId);
    }
    return contextId;
  }

  /** Undefined if no module provides it. */
  private scopeOf(token: InjectionToken): Scope | undefined {
    try {
      return this.moduleRef.introspect(token as Type).scope;
    } catch {
      return undefined;
    }
  }
}

const metadataOf = <T>(key: string, type: Type): T | undefined =>
  Reflect.getMetadata(key, type) as T | undefined;

function dependenciesOf(type: Type): InjectionToken[] {
  const parameters = [...(metadataOf<Dependency[]>('design:paramtypes', type) ?? [])];
  for (const { index, param } of metadataOf<{ index: number; param: Dependency }[]>(
    'self:paramtypes',
    type,
  ) ?? [])
    parameters[index] = param;
  const properties = metadataOf<{ type: Dependency }[]>('self:properties_metadata', type) ?? [];
  return [...parameters, ...properties.map((property) => property.type)].map((dependency) =>
    typeof dependency === 'object' ? dependency.forwardRef() : dependency,
  );
}
