// Finds the properties that an entity marks as secrets, or whose names say that they are.
import { isOneOf, type ValueType, wordsOf } from '@lib/core';
import type { EntityMetadata } from 'typeorm';
import type { ColumnMetadata, RelationMetadata } from './metadata.js';
import { isSerialized } from './serialized.js';

export const NOT_SELECTED = 'it has select: false';

const KEYS = 'api|access|secret|private|signing|encryption|master|session|auth|license|licence';
const CODES = 'recovery|backup|reset|verification|confirmation|activation|auth|otp|mfa|security';
const SECRETS =
  `pass_?(word|phrase|code)|passwd|pwd|secret|token|jwt|salt|credential|t?otp|cvv|cvc|` +
  `(${KEYS})_?key|(${CODES})_?code`;
/** What may follow, and leaves it a secret: `password_hash`, but not `token_count`. */
const FORMS = 'hash(ed)?|digest|salt|enc|encrypted|ciphertext|plain(text)?|value';
const SECRET_NAME = new RegExp(`(^|_)(${SECRETS})(?<plural>s)?(_?(${FORMS}))*_?\\d*$`);

/** `hasPassword` is a flag, and `inputTokens` and a food's `salt` are amounts. */
function hasSecretName(name: string, type?: ValueType): boolean {
  const match = SECRET_NAME.exec(wordsOf(name, '_').replace(/\W/g, '_'));
  if (!match || !type) return !!match;
  if (type.kind === 'integer') return !match.groups?.plural && !/salt$/i.test(name);
  return isOneOf(type, ['text', 'uuid', 'json', 'array', 'opaque']);
}

export function whyColumnIsSecret(
  column: ColumnMetadata,
  type: ValueType,
  entity: EntityMetadata,
): string | undefined {
  if (column.isVirtual) return undefined;
  if (!column.isSelect) return NOT_SELECTED;
  const names = [column.propertyPath, column.databaseName];
  const isNamedSo = names.some((name) => hasSecretName(name, type));
  return (
    whyNotSerialized(column, entity) ?? (isNamedSo ? 'its name is that of a secret' : undefined)
  );
}

/** A relation stands for its key, which may be a session's token. */
export function whyRelationIsSecret(
  relation: RelationMetadata,
  entity: EntityMetadata,
): string | undefined {
  const keys = relation.isWithJoinColumn ? relation.joinColumns : [];
  const isToSecret = keys.some((key) => hasSecretName(key.referencedColumn?.propertyPath ?? ''));
  return whyNotSerialized(relation, entity) ?? (isToSecret ? 'its key is a secret' : undefined);
}

/** A table that several classes share has rows of each, and any of them may hide the property. */
function whyNotSerialized(
  { propertyPath, embeddedMetadata }: ColumnMetadata | RelationMetadata,
  entity: EntityMetadata,
): string | undefined {
  const [own, ...embedded] = propertyPath.split('.');
  const embeddedTypes = embeddedMetadata?.embeddedMetadataTree.map(({ type }) => type) ?? [];
  const holders = entity.childEntityMetadatas.filter((child) => own in child.propertiesMap);
  const isShown =
    [entity, ...holders].every(({ target }) => isSerialized(target, own)) &&
    embeddedTypes.every((type, depth) => isSerialized(type, embedded[depth]));
  return isShown ? undefined : 'class-transformer leaves it out';
}
