// A request can measure several resources. Each is a source of rows, on which the request's keys
// and filters are read anew.
import { placeUnder, QueryError, quote } from '../errors.js';
import type { Selection } from '../model/query.js';
import { child } from '../parse/shape.js';
import type { AggregationNode, ParsedRequest, SourceNode } from '../parse/syntax.js';
import { canonical } from '../resources/names.js';
import type { Resource } from '../resources/resource.js';
import { NO_NAMES, type ResolveContext, type SourceContext } from './context.js';
import { visibilityOf } from './definitions.js';
import { FieldView } from './fields.js';
import { resolveValue } from './path.js';
import { PathMap } from './path-map.js';
import { withAnnotations } from './tree.js';

/** The rows of a source, before the request's filter. */
export type RootRows = Omit<Selection, 'filter'>;

/** The errors that another path could mend. */
const MAPPABLE = ['unknown_field', 'type_mismatch', 'invalid_value'];

class MeasuredResource implements SourceContext {
  constructor(
    readonly index: number | undefined,
    readonly rows: RootRows,
    private readonly context: ResolveContext,
    /** The first measure that named it. */
    private readonly measure?: AggregationNode,
  ) {}

  /** For messages. */
  get label(): string {
    return quote(this.context.row.resource?.name);
  }

  get own(): ResolveContext {
    return this.measure ? unmapped(this.context) : this.context;
  }

  async read<T>(resolve: (context: ResolveContext) => Promise<T>): Promise<T> {
    try {
      return await resolve(this.context);
    } catch (error) {
      if (!this.measure || !(error instanceof QueryError) || !MAPPABLE.includes(error.code)) {
        throw error;
      }
      const message =
        `${error.message} The request's keys and filters also apply to the measure ` +
        `${quote(this.measure.name)}, whose paths can say what to read in ${this.label} instead.`;
      throw new QueryError(error.code, message, error.path ?? `${this.measure.at}.paths`);
    }
  }
}

/** A measure's own settings were written for its resource, so its `paths` do not map them. */
export function unmapped(context: ResolveContext): ResolveContext {
  const { paths, names, ownNames = names } = context.row;
  return { ...context, row: { ...context.row, paths: paths?.around, names: ownNames } };
}

/** The root, and one more source for each resource and mapping that the measures name. */
export class Sources {
  private readonly byId = new Map<string, MeasuredResource>();

  static async of(request: ParsedRequest, rows: RootRows, root: ResolveContext): Promise<Sources> {
    const sources = new Sources();
    const annotated = await withAnnotations(request.annotations, root);
    sources.byId.set(idOf(undefined), new MeasuredResource(undefined, rows, annotated));
    for (const measure of request.aggregations) {
      const { source, at } = measure;
      if (!source || sources.byId.has(idOf(source))) continue;
      const resource = await resourceNamed(source.resource, root).catch((error: unknown) => {
        throw placeUnder(error, at);
      });
      await checkMapped(source, annotated, `${at}.paths`);
      const paths = new PathMap(source.paths, 'measure');
      const start = { ...root, row: { place: {}, resource, names: NO_NAMES, hops: 0, paths } };
      const context = await withAnnotations(request.annotations, start);
      const own = { table: resource.table, visible: await visibilityOf(resource, context) };
      sources.byId.set(
        idOf(source),
        new MeasuredResource(sources.byId.size, own, context, measure),
      );
    }
    return sources;
  }

  get all(): MeasuredResource[] {
    return [...this.byId.values()];
  }

  get root(): SourceContext {
    return this.all[0];
  }

  ofMeasure({ source }: AggregationNode): SourceContext {
    return this.byId.get(idOf(source)) as SourceContext;
  }
}

const idOf = (source: SourceNode | undefined): string =>
  JSON.stringify([source?.resource, source?.paths.map((pair) => pair.map(canonical)).sort()]);

/** A misspelt entry would map nothing, and the path would then be read as it is written. */
async function checkMapped({ paths }: SourceNode, root: ResolveContext, at: string): Promise<void> {
  const { resource, names } = root.row;
  const fields = resource ? (await FieldView.of(resource, root)).fields : [];
  const known = [...fields.map((field) => field.name), ...names.all()].map(canonical);
  for (const [from] of paths) {
    // The beginning of a name, such as an embedded entity's, is no path by itself.
    if (known.some((name) => name.startsWith(`${canonical(from)}.`))) continue;
    await resolveValue(from, { ...root, use: undefined }, child(at, from)).catch(
      (error: unknown) => {
        if (!(error instanceof QueryError) || error.code === 'unknown_field') throw error;
      },
    );
  }
}

/** The application's own definitions may also ask a resource that has no endpoint. */
export async function resourceNamed(
  name: string,
  { resolution, trusted }: ResolveContext,
): Promise<Resource> {
  const { catalog } = resolution.environment;
  const resource =
    catalog.endpoint(name) ??
    catalog.allRegistered().find((registered) => trusted && registered.name === name);
  if (!resource) {
    throw new QueryError('unknown_resource', `There is no resource ${quote(name)}.`, 'resource');
  }
  if (!trusted) await resolution.authorizeEndpoint(resource);
  return resource;
}
