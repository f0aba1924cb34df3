export const refuseWriting = (): Promise<never> => {
  const error = new Error('This data provider only reads. Give it another one as `writes`.');
  return Promise.reject(Object.assign(error, { status: 405 }));
};

/**
 * One provider with the members of both. They are all its own and enumerable, because wrappers such
 * as react-admin's `withLifecycleCallbacks` spread a provider.
 */
export function withWrites<Reads extends object, Writes extends object>(
  reads: Reads,
  writes: Writes,
): Reads & Writes {
  const inherited = inheritedNames(writes);
  if (!inherited.length) return { ...writes, ...reads };

  // Private fields are only on the instance itself, so it stays `this` and keeps its state.
  const provider = { ...reads };
  for (const name of new Set([...Object.keys(writes), ...inherited])) {
    if (name === 'constructor' || name in reads) continue;
    Object.defineProperty(provider, name, {
      enumerable: true,
      configurable: true,
      get: () => boundTo(writes, Reflect.get(writes, name)),
      set: (value) => Reflect.set(writes, name, value),
    });
  }
  return provider as Reads & Writes;
}

/** What an instance has from its class and from those that the class extends. */
function inheritedNames(object: object): string[] {
  const parent = Object.getPrototypeOf(object) as object | null;
  return parent && parent !== Object.prototype
    ? [...Object.getOwnPropertyNames(parent), ...inheritedNames(parent)]
    : [];
}

/** A function may have members, as an Axios instance does, which `bind` alone would lose. */
const boundTo = (owner: object, member: unknown): unknown =>
  typeof member === 'function' ? Object.assign(member.bind(owner), member) : member;
