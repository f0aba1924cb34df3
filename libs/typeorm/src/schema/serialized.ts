import { instanceToPlain } from 'class-transformer';

/**
 * Whether class-transformer shows this property of a class to someone who is in no group. It keeps
 * its decorators' metadata to itself, so it is given a stand-in to serialize, which notes what is
 * read.
 *
 * Each property of the stand-in is the stand-in. That is a circle, which class-transformer skips
 * before it calls any `@Transform` of the application's. And the stand-in passes for a list, since
 * a `@Type` with subtypes would fail on anything else.
 */
export function isSerialized(type: unknown, property: string): boolean {
  if (typeof type !== 'function' || type === Object) return true;
  let isRead = false;
  const own = Object.assign(Object.create(Array.prototype) as object, { [property]: true });
  const standIn: object = new Proxy(own, {
    get(_, key) {
      isRead ||= key === property;
      return key === 'constructor' ? type : standIn;
    },
  });
  instanceToPlain(standIn, { enableCircularCheck: true });
  return isRead;
}
