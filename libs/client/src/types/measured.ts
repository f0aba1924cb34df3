// A measure's settings start at the resource that it names, and without one at the request's own.
import type { Annotated, Declared, RootOf } from './schema.js';

/** The options that speak of one resource. The others hold for the whole server. */
type Own = 'fields' | 'measures' | 'percents';

/** Of a resource that the options do not describe, any path and any named measure may exist. */
interface Undescribed {
  entity: Record<string, unknown>;
  measures: Record<string, unknown>;
}

type Named<Options, Name> = Name extends keyof Declared<Options, 'resources'>
  ? Declared<Options, 'resources'>[Name]
  : Undescribed;

export type ResourceName<Options> = Options extends { resources: infer Known }
  ? keyof Known
  : string;

export type MeasuredOptions<Options, Spec> = Spec extends { resource: infer Name }
  ? Omit<Options, Own> & Named<Options, Name>
  : Options;

/** The annotations of the request `R` are read at the other resource too. */
export type MeasuredRoot<Root, Options, R, Spec> = Spec extends { resource: infer Name }
  ? Named<Options, Name> extends { entity: infer Entity }
    ? Annotated<RootOf<Entity, MeasuredOptions<Options, Spec>>, R>
    : never
  : Root;
