import { ForbiddenException } from '@nestjs/common';
import { defineResource } from 'nestjs-complex-filter';
import { Column, Entity, ManyToOne, OneToMany, PrimaryColumn, type Relation } from 'typeorm';
import { startApp } from '../support/index.js';
import { alertOf, choose, downloadedCsv, press, signIn, tableOf, useExplorer } from './explorer.js';

@Entity()
class Room {
  @PrimaryColumn('text') code!: string;
  @Column('text') name!: string;
  @OneToMany(() => Booking, (booking) => booking.meetingRoom) allBookings!: Booking[];
}

@Entity()
class Booking {
  @PrimaryColumn('integer') year!: number;
  @PrimaryColumn('integer') serial!: number;
  @Column('text') title!: string;
  @ManyToOne(() => Room) meetingRoom!: Relation<Room> | null;
  @ManyToOne(() => Room) spare!: Relation<Room> | null;
  @ManyToOne(() => Room) store!: Relation<Room> | null;
  @ManyToOne(() => Room) annex!: Relation<Room> | null;
  @ManyToOne(() => Room) WC!: Relation<Room> | null;
}

@Entity()
class Salary {
  @PrimaryColumn('integer') id!: number;
}

const nobody = {
  canActivate() {
    throw new ForbiddenException();
  },
};

const open = useExplorer(() =>
  startApp({
    entities: [Room, Booking, Salary],
    options: {
      explorer: { path: '/' },
      resources: [
        Room,
        defineResource(Booking, {
          labels: {
            meetingRoom: { label: 'Größe, Raum' },
            spare: { label: 'No. "2"_b' },
            store: { label: 'WC' },
            annex: { label: 'Annex__b' },
          },
        }),
        defineResource(Salary, { guards: [nobody] }),
      ],
    },
    async seed({ manager }) {
      await manager.insert(Room, { code: 'a/1', name: 'Attic' });
      await manager.insert(Booking, [
        { year: 2025, serial: 1, title: 'Review', meetingRoom: { code: 'a/1' } },
        { year: 2025, serial: 2, title: 'Lunch', meetingRoom: null },
      ]);
    },
  }),
);

it('opens a row with a composite key by its position, and one with a text key by that', async () => {
  const page = await open({ resource: 'booking', keys: [], view: 'rows' });
  await press(page, 'Sort by Title');
  await press(page, 'Open row 2');
  const values = (name: string) => page.getByRole('dialog', { name }).locator('dd');
  await values('Booking in row 2').first().waitFor();
  expect(await values('Booking').allTextContents()).toEqual([
    '2025',
    '1',
    'Review',
    'Attic',
    '–',
    '–',
    '–',
    '–',
  ]);

  await press(page, 'Close');
  await choose(page, 'Resource', 'room');
  await press(page, 'Open row a/1');
  await values('Room a/1').first().waitFor();
  expect(await values('Room').allTextContents()).toEqual(['a/1', 'Attic']);
});

it("heads a related row's column with its label in a download", async () => {
  const listing = { page: 1, columns: ['title', 'meetingRoom'] };
  const page = await open({ resource: 'booking', keys: [], view: 'rows', listing });
  const [heading] = await tableOf(page, 'thead');
  expect(heading).toEqual(['Title', 'Größe, Raum']);
  expect(await downloadedCsv(page)).toBe('\uFEFFTitle,"Größe, Raum"\r\nReview,Attic\r\nLunch,\r\n');
});

it("keeps a label's capitals and signs in a download, also if a field has that name", async () => {
  const listing = { page: 1, columns: ['spare', 'store', 'WC'] };
  const page = await open({ resource: 'booking', keys: [], view: 'rows', listing });
  expect(await tableOf(page, 'thead')).toEqual([['No. "2"_b', 'WC', 'WC']]);
  expect(await downloadedCsv(page)).toBe('\uFEFF"No. ""2""_b",WC,WC\r\n,,\r\n,,\r\n');
});

it('downloads a column whose label has two underscores, as a path has', async () => {
  const listing = { page: 1, columns: ['title', 'annex'] };
  const page = await open({ resource: 'booking', keys: [], view: 'rows', listing });
  expect(await downloadedCsv(page)).toBe('\uFEFFTitle,Annex_b\r\nReview,\r\nLunch,\r\n');
});

it('stays signed in when only one resource is closed', async () => {
  const page = await open({ resource: 'salary', keys: [] });
  await signIn(page, 'Bearer anyone');
  expect((await alertOf(page))[0]).toBe('This is closed to you');
  expect(await page.getByRole('button', { name: 'Sign out' }).isVisible()).toBe(true);
  await press(page, 'Start over');
  expect(await tableOf(page)).not.toHaveLength(0);
});
