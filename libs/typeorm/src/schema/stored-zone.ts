// A `timestamp` or `datetime` column holds a wall-clock time, and not the zone that it is in.
import { formatOffset, Zone } from '@lib/core';
import type { DataSource } from 'typeorm';
import type { Driver } from '../drivers/driver.js';
import type { ContentReader } from './content.js';
import { type ColumnMetadata, isView } from './metadata.js';

/** Winter and summer, and a year so early that no place had today's offset. */
const WALL_TIMES = ['2025-01-15 12:00:00', '2025-07-15 12:00:00', '1900-01-15 12:00:00'];

/**
 * The zone in which TypeORM reads such columns. The driver is tried rather than its options read,
 * since a URL, `extra` or a type parser of the application's can each have the last word.
 */
export async function zoneOfDriver({ clock }: Driver): Promise<string> {
  if (!clock) return 'UTC';
  const read: unknown[] = [];
  for (const time of WALL_TIMES) read.push(await clock.readWallTime(time));
  try {
    const instants = read.map((value) => new Date(value as Date | string).getTime());
    const [east, ...others] = WALL_TIMES.map((wall, i) => Date.parse(`${wall}Z`) - instants[i]);
    if (others.every((offset) => offset === east))
      return Zone.named(formatOffset(east / 60_000)).name;
    const isLocal = WALL_TIMES.every((wall, i) => Date.parse(wall) === instants[i]);
    return Zone.named(isLocal && Intl.DateTimeFormat().resolvedOptions().timeZone).name;
  } catch (cause) {
    const problem = 'It is not clear in which zone the driver reads the columns that have none.';
    throw new Error(`${problem} Set the option storedTimezone.`, { cause });
  }
}

/**
 * Says which columns the database and the driver write in different zones. No reading of those can
 * be right for every row, so the application must know.
 */
export async function zoneConflicts(
  dataSource: DataSource,
  { clock }: Driver,
  contents: ContentReader,
  isZoneOfDriver: boolean,
): Promise<string[]> {
  const instants = dataSource.entityMetadatas
    .flatMap((entity) => (isView(entity) ? [] : entity.columns))
    .filter((column) => !column.query && contents.storedIn(column).type.kind === 'instant');
  const hasNoZone = (column: ColumnMetadata): boolean => !!contents.storedIn(column).storage;
  const filled = instants.filter((column) => hasNoZone(column) && isFilledByDatabase(column));
  const converted =
    clock?.convertsInstants && isZoneOfDriver ? instants.filter((each) => !hasNoZone(each)) : [];
  if (!filled.length && !converted.length) return [];

  const year = new Date().getUTCFullYear();
  const seasons = [0, 6].map((month) => Date.UTC(year, month, 15) / 1000);
  const ofSession: number[] = [];
  for (const at of seasons) ofSession.push((await clock?.offsetAt(at)) ?? 0);
  const zone = Zone.named(contents.zone);
  if (seasons.every((at, i) => zone.offsetAt(at) === ofSession[i])) return [];

  const remedy =
    `The session's zone is ${formatOffset(ofSession[0] / 60)} in January, and ` +
    `storedTimezone is ${zone.name}. Give the session and the driver the same zone.`;
  const about = (columns: ColumnMetadata[], problem: string): string[] =>
    columns.length ? [`${problem}: ${columns.map(nameOf).join(', ')}. ${remedy}`] : [];
  return [
    ...about(filled, 'The database fills these columns in another zone than they are read in'),
    ...about(converted, 'The database shifts the times that the driver writes to these columns'),
  ];
}

const nameOf = ({ entityMetadata, propertyPath }: ColumnMetadata): string =>
  `${entityMetadata.name}.${propertyPath}`;

function isFilledByDatabase(column: ColumnMetadata): boolean {
  const { isCreateDate, isUpdateDate, isDeleteDate, default: initial, onUpdate } = column;
  return (
    isCreateDate || isUpdateDate || isDeleteDate || typeof initial === 'function' || !!onUpdate
  );
}
