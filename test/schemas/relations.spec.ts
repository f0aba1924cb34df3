import { AggregationService, FilterService } from 'nestjs-complex-filter';
import {
  Column,
  type DataSource,
  DeleteDateColumn,
  Entity,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  OneToOne,
  PrimaryColumn,
  type Relation,
} from 'typeorm';
import { startApp, type TestApp } from '../support/index.js';
import { all, COUNT, queries, where } from './queries.js';

@Entity('school')
class School {
  @PrimaryColumn() id!: number;
  @Column({ unique: true }) code!: string;
  @Column() city!: string;
  @DeleteDateColumn() closedAt!: Date;
  @OneToMany(() => Student, (student) => student.school) students!: Promise<Student[]>;
}

@Entity('topic')
class Topic {
  @PrimaryColumn() name!: string;
}

@Entity('course')
class Course {
  @PrimaryColumn() year!: number;
  @PrimaryColumn() number!: number;
  @Column() title!: string;
  @Column() credits!: number;
  @ManyToMany(() => Topic) @JoinTable() topics!: Topic[];
  @OneToMany(() => Enrolment, (enrolment) => enrolment.course) enrolments!: Enrolment[];
}

@Entity('locker')
class Locker {
  @PrimaryColumn() id!: number;
  @Column() size!: number;
  @OneToOne(() => Student, (student) => student.locker) student!: Relation<Student>;
}

@Entity('student')
class Student {
  @PrimaryColumn() id!: number;
  @Column() name!: string;
  @Column('varchar', { nullable: true }) schoolCode!: string | null;

  @ManyToOne(() => School, (school) => school.students)
  @JoinColumn({ name: 'schoolCode', referencedColumnName: 'code' })
  school!: Promise<School>;

  @OneToOne(() => Locker, (locker) => locker.student, { eager: true })
  @JoinColumn()
  locker!: Relation<Locker>;
  @ManyToOne(() => Student, { createForeignKeyConstraints: false }) mentor!: Relation<Student>;
  @OneToMany(() => Enrolment, (enrolment) => enrolment.student) enrolments!: Enrolment[];
}

@Entity('enrolment')
class Enrolment {
  @PrimaryColumn() studentId!: number;
  @PrimaryColumn() courseYear!: number;
  @PrimaryColumn() courseNumber!: number;
  @Column() grade!: number;
  @ManyToOne(() => Student, (student) => student.enrolments) student!: Relation<Student>;
  @ManyToOne(() => Course, (course) => course.enrolments) course!: Relation<Course>;
}

/** Its two relations share the column `year`. */
@Entity('clash')
class Clash {
  @PrimaryColumn() id!: number;
  @Column() year!: number;

  @ManyToOne(() => Course)
  @JoinColumn([
    { name: 'year', referencedColumnName: 'year' },
    { name: 'first_number', referencedColumnName: 'number' },
  ])
  first!: Course;

  @ManyToOne(() => Course)
  @JoinColumn([
    { name: 'year', referencedColumnName: 'year' },
    { name: 'second_number', referencedColumnName: 'number' },
  ])
  second!: Course;
}

async function seed({ manager }: DataSource) {
  await manager.insert(School, [
    { id: 1, code: '2', city: 'Oslo' },
    { id: 2, code: '1', city: 'Rome' },
    { id: 3, code: '3', city: 'Troy', closedAt: new Date() },
  ]);
  await manager.insert(Topic, [{ name: 'proofs' }, { name: 'shapes' }]);
  await manager.save(Course, [
    { year: 1, number: 1, title: 'Algebra', credits: 1, topics: [{ name: 'proofs' }] },
    { year: 1, number: 2, title: 'Drawing', credits: 10, topics: [{ name: 'shapes' }] },
    {
      year: 2,
      number: 1,
      title: 'Geometry',
      credits: 100,
      topics: [{ name: 'proofs' }, { name: 'shapes' }],
    },
  ]);
  await manager.insert(
    Locker,
    [10, 20, 30].map((size) => ({ id: size / 10, size })),
  );
  await manager.insert(Student, [
    { id: 1, name: 'Ada', schoolCode: '2', locker: { id: 2 } },
    { id: 2, name: 'Bo', schoolCode: '2', locker: { id: 1 }, mentor: { id: 1 } },
    { id: 3, name: 'Cy', schoolCode: '1', mentor: { id: 99 } },
    { id: 4, name: 'Di', schoolCode: '3' },
  ]);
  await manager.query(
    'INSERT INTO clash (id, year, first_number, second_number) VALUES (1, 1, 1, 2), (2, 2, 1, NULL)',
  );
  const enrolments = [
    [1, 1, 1, 90],
    [1, 2, 1, 70],
    [2, 2, 1, 50],
    [3, 1, 2, 60],
  ];
  await manager.insert(
    Enrolment,
    enrolments.map(([studentId, courseYear, courseNumber, grade]) => ({
      studentId,
      courseYear,
      courseNumber,
      grade,
    })),
  );
}

let app: TestApp;
beforeAll(async () => {
  const entities = [School, Topic, Course, Locker, Student, Enrolment, Clash];
  app = await startApp({ entities, seed, options: { resources: entities } });
});
afterAll(() => app.close());

const students = () => queries(app, Student, 'name');
const courses = () => queries(app, Course, 'title');

describe('a composite key', () => {
  it('joins on all its columns', async () => {
    expect(await courses().matching('enrolments.grade', '=', 90)).toEqual(['Algebra']);
    expect(await courses().matching('topics.name', '!=', 'proofs')).toEqual(['Drawing']);
  });

  it('counts each row once, however often it is joined', async () => {
    const request = {
      aggregations: { n: { type: 'count' }, credits: { type: 'sum', field: 'credits' } },
      filters: where('enrolments.grade', '>', 0),
      group_by: 'topics.name',
    };
    expect(await courses().aggregate(request)).toEqual([
      { 'topics.name': 'proofs', n: 2, credits: 101 },
      { 'topics.name': 'shapes', n: 2, credits: 110 },
    ]);
  });

  it("identifies the rows that a caller's builder chooses", async () => {
    const chosen = app.dataSource
      .createQueryBuilder(Course, 'course')
      .innerJoin('course.enrolments', 'enrolment', 'enrolment.grade < :grade', { grade: 80 });
    expect(await app.app.get(AggregationService).aggregate(chosen, COUNT)).toEqual({ n: 2 });
  });

  it('can share a column between two relations', async () => {
    const clashes = queries(app, Clash);
    expect(await clashes.matching('second.title', '=', 'Drawing')).toEqual([1]);
    expect(await clashes.matching('second', '=', null)).toEqual([2]);
    expect(await clashes.groups('year', 'sum', 'first.credits')).toEqual([
      [1, 1],
      [2, 100],
    ]);
  });

  it('settles the order of pages', async () => {
    const page = app.dataSource
      .createQueryBuilder(Course, 'course')
      .leftJoinAndSelect('course.topics', 'topic');
    await app.app.get(FilterService).apply(page.skip(1).take(2), null, { ordering: '-year' });
    expect((await page.getMany()).map(({ title }) => title)).toEqual(['Algebra', 'Drawing']);
  });
});

describe('a lazy relation whose explicit foreign key refers to a column that is not the primary key', () => {
  it('filters from both sides, and stands for the primary key', async () => {
    expect(await students().matching('school.city', '=', 'Oslo')).toEqual(['Ada', 'Bo']);
    expect(await students().matching('school', '=', 1)).toEqual(['Ada', 'Bo']);
    expect(await students().matching('schoolCode', '=', '1')).toEqual(['Cy']);
    expect(await queries(app, School, 'city').matching('students.name', '=', 'Cy')).toEqual([
      'Rome',
    ]);
  });

  it('aggregates, with the column null where its row is deleted', async () => {
    expect(await students().groups('school')).toEqual([
      [1, 2],
      [2, 1],
      [null, 1],
    ]);
    expect(await students().groups('schoolCode')).toEqual([
      ['1', 1],
      ['2', 2],
      [null, 1],
    ]);
  });
});

describe('an eager one-to-one relation', () => {
  it('filters and orders from both sides', async () => {
    const lockers = queries(app, Locker);
    expect(await students().matching('locker.size', '>', 10)).toEqual(['Ada']);
    expect(await lockers.matching('student.name', '=', 'Ada')).toEqual([2]);
    expect(await lockers.matching('student', '=', null)).toEqual([3]);
    expect(await lockers.orderedBy('student.name')).toEqual([2, 1, 3]);
  });

  it('aggregates from both sides', async () => {
    expect(await students().measure('sum', 'locker.size')).toBe(30);
    expect(await queries(app, Locker).groups('student.school.city', 'sum', 'size')).toEqual([
      ['Oslo', 30],
      [null, 30],
    ]);
  });
});

describe('a relation without an inverse or a constraint', () => {
  it('filters, and is null where its key leads nowhere', async () => {
    expect(await students().matching('mentor.name', '=', 'Ada')).toEqual(['Bo']);
    expect(await students().matching('mentor', '=', null)).toEqual(['Ada', 'Cy', 'Di']);
  });

  it('aggregates', async () => {
    expect(await students().groups('mentor')).toEqual([
      [1, 1],
      [null, 3],
    ]);
  });
});

describe('a many-to-many relation through its own entity', () => {
  it('filters on the link and on what is behind it, as one row', async () => {
    const geometry = where('enrolments.course.title', '=', 'Geometry');
    expect(await students().rows(geometry)).toEqual(['Ada', 'Bo']);
    expect(await students().rows(all(geometry, where('enrolments.grade', '>', 80)))).toEqual([]);
  });

  it('aggregates', async () => {
    expect(
      await students().groups('enrolments.course.title', 'average', 'enrolments.grade'),
    ).toEqual([
      ['Algebra', 90],
      ['Drawing', 60],
      ['Geometry', 60],
      [null, null],
    ]);
  });
});
