import type { Aggregation, Comparison, ValueFunction } from './providers.js';

/** Providers by name. A later one replaces an earlier one, which stays within its reach. */
export class ProviderTable<Provider extends { readonly name: string }> {
  private readonly byName = new Map<string, Provider[]>();

  constructor(providers: readonly Provider[]) {
    for (const provider of providers)
      this.byName.set(provider.name, [provider, ...(this.byName.get(provider.name) ?? [])]);
  }

  /** Passing over the providers at work lets a replacement build on what it replaces. */
  get(name: string, atWork: readonly Provider[] = []): Provider | undefined {
    return this.byName.get(name)?.find((provider) => !atWork.includes(provider));
  }

  names(): string[] {
    return [...this.byName.keys()];
  }

  all(): Provider[] {
    return [...this.byName.values()].map(([current]) => current);
  }
}

export interface Registry {
  readonly comparisons: ProviderTable<Comparison>;
  readonly functions: ProviderTable<ValueFunction>;
  readonly aggregations: ProviderTable<Aggregation>;
  /** Receives the operators that no comparison is named after. */
  readonly fallbackComparison?: Comparison;
}
