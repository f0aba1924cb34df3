import { invalidRequest, quote, typeMismatch } from '../errors.js';
import { storedOtherwise } from '../functions/codecs.js';
import { typeStandingFor } from '../functions/growth.js';
import { call, keyRef, retype } from '../model/build.js';
import type { Bucket, Expr } from '../model/expr.js';
import type { Key } from '../model/query.js';
import { INTEGER, TEXT, type ValueType } from '../model/types.js';
import { canonical } from '../resources/names.js';
import type { Sources } from './sources.js';
import { resolveKey } from './path.js';

/** The keys of a request, as each of its sources reads them. The root's come first. */
export async function resolveKeys(
  names: readonly string[],
  time: Bucket | undefined,
  sources: Sources,
): Promise<Key[][]> {
  const keys = sources.all.map(() => (time ? [timeKey('time', time, 0)] : []));
  for (const [place, name] of names.entries()) {
    const at = `group_by[${place}]`;
    if (keys[0].some((key) => canonical(key.name) === canonical(name))) {
      throw invalidRequest(`The key ${quote(name)} is used twice.`, at);
    }
    const values: Expr[] = [];
    for (const source of sources.all) {
      const value = await source.read((context) => resolveKey(name, context, at));
      if (values.length) checkAlike(name, values[0], value, source.label, at);
      values.push(value);
    }
    keysOf(name, values, keys[0].length).forEach((key, i) => keys[i].push(key));
  }
  return keys;
}

function checkAlike(name: string, own: Expr, other: Expr, where: string, at: string): void {
  const described = (value: Expr): string =>
    own.kind === 'bucket' && value.kind === 'bucket'
      ? `${value.type.kind} by ${value.unit}`
      : value.type.kind;
  if (described(own) !== described(other)) {
    const message =
      `The key ${quote(name)} is of type ${described(own)} here, and of type ` +
      `${described(other)} in ${where}. Map it to a path of the same type in paths.`;
    throw typeMismatch(message, at);
  }
  if (own.type.codec !== other.type.codec) {
    throw storedOtherwise(`it cannot be matched with a key of ${where}`, at);
  }
}

function keysOf(name: string, values: readonly Expr[], index: number): Key[] {
  if (values[0].kind === 'bucket') {
    return values.map((bucket) => timeKey(name, bucket as Bucket, index));
  }
  const groups = values.length > 1 ? ofOneType(values) : values;
  const [{ type }] = groups;
  const value = keyRef(index, typeStandingFor(call('coalesce', type, ...groups)));
  const isMerged = values.length > 1 && !type.codec;
  return groups.map((group, i) => {
    return { name, group, value, members: isMerged ? values[i].type.members : undefined };
  });
}

/** Gives values of one kind a type that holds them all. */
function ofOneType(values: readonly Expr[]): Expr[] {
  const types = values.map((value) => value.type);
  const common = <Part extends keyof ValueType>(part: Part): ValueType[Part] | undefined =>
    types.every((type) => type[part] === types[0][part]) ? types[0][part] : undefined;
  const type: ValueType = { ...types[0], scale: common('scale'), bits: common('bits') };
  if (type.kind !== 'enum') return values.map((value) => retype(value, type));
  // Each enum is a type of its own in PostgreSQL, so they meet as texts.
  const members = [...new Set(types.flatMap((each) => each.members ?? []))];
  return values.map((value) => retype(call('to_text', TEXT, value), { ...type, members }));
}

/**
 * Rows are grouped by their bucket's number, which is cheap to compute, to count up from and to
 * step back from.
 */
function timeKey(name: string, bucket: Bucket, index: number): Key {
  const { scale, operand, calendar, type } = bucket;
  return {
    name,
    bucket,
    group: scale.indexOf(operand, calendar),
    value: scale.startOf(keyRef(index, INTEGER), type, calendar),
  };
}
