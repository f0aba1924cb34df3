/** The words that JavaScript keeps for itself in a module. */
const RESERVED = `arguments await break case catch class const continue debugger default delete do
  else enum eval export extends false finally for function if implements import in instanceof
  interface let new null package private protected public return static super switch then this throw
  true try typeof undefined var void while with yield`.split(/\s+/);

/** `order-item` and `order_item` give `orderItem`. */
function camelCase(name: string): string {
  const words = name.match(/\p{ID_Continue}+/gu)?.flatMap((part) => part.split('_')) ?? [];
  const joined = words.map(capitalized).join('');
  return /^\p{ID_Start}/u.test(joined) ? joined[0].toLowerCase() + joined.slice(1) : `_${joined}`;
}

const capitalized = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

/** What the generated code calls each resource. */
export class Names {
  private readonly constants = new Map<string, string>();
  private readonly taken: Set<string>;

  constructor(exported: readonly string[]) {
    this.taken = new Set([...RESERVED, ...exported]);
  }

  /** A name that is taken, such as `class` or `search`, becomes `classResource`. */
  constantOf(resource: string): string {
    const known = this.constants.get(resource);
    if (known) return known;
    let name = camelCase(resource);
    while (this.taken.has(name)) name += 'Resource';
    this.taken.add(name);
    this.constants.set(resource, name);
    return name;
  }

  /** Such as `OrderItemRow`. */
  typeOf(resource: string, suffix: 'Fields' | 'Row' | 'Options'): string {
    return capitalized(this.constantOf(resource)) + suffix;
  }
}
