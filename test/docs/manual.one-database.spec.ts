import { existsSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { QueryError, QueryException } from 'nestjs-complex-filter';
import { compile } from '../client/compile.js';
import { declaredIn, numbersIn } from './declarations.js';
import { PAGES, read, rowsUnder, useExamples } from './pages.js';

const examples = useExamples();

it('compiles every TypeScript example under strict, each page as one module', () => {
  const config = {
    extends: '../../tsconfig.json',
    compilerOptions: { noEmit: true },
    include: ['.'],
    exclude: [],
  };
  writeFileSync(`${examples.folder()}/tsconfig.json`, JSON.stringify(config));
  expect(compile(examples.folder())).toEqual({ status: 0, errors: '' });
}, 180_000);

describe('links', () => {
  const anchorOf = (heading: string) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  const linksOf = (page: string) =>
    [...read(page).text.matchAll(/\]\((?!\w+:)([^)#]*)#?([^)]*)\)/g)].map(([, file, anchor]) => ({
      file: file ? join(dirname(page), file) : page,
      anchor,
    }));

  it.each([...PAGES, 'CONTRIBUTING.md', 'CHANGELOG.md'])(
    'in %s lead to a file and a heading',
    (page) => {
      const broken = linksOf(page).filter(
        ({ file, anchor }) =>
          !existsSync(file) || (anchor && !read(file).headings.map(anchorOf).includes(anchor)),
      );
      expect(broken).toEqual([]);
    },
  );

  it('lead from the README to every page', () => {
    expect(['README.md', ...linksOf('README.md').map(({ file }) => file)]).toEqual(
      expect.arrayContaining(PAGES),
    );
  });
});

describe('the tables list just what the code has', () => {
  const core = (file: string, ...names: string[]) =>
    declaredIn(`libs/core/src/${file}.ts`, ...names);
  const nest = (file: string, ...names: string[]) => declaredIn(`src/${file}.ts`, ...names);
  const namesIn = (cell: string) => [...cell.matchAll(/`([^`]+)`/g)].map(([, name]) => name);

  it.each<[page: string, heading: string, declared: () => string[]]>([
    [
      'filters',
      'Operators',
      () => [...core('builtins/comparisons', 'RULES', 'NEGATIONS'), 'regex', 'iregex'],
    ],
    ['filters', 'with', () => core('wire/filter', 'FilterSettings')],
    [
      'measures',
      'Types',
      () => [
        ...core('builtins/measures', 'MEASURES'),
        ...core('builtins/statistics', 'STATISTICS'),
        ...core('builtins/lists', 'LISTS'),
      ],
    ],
    ['time-series', 'Derived columns', () => core('builtins/derived', 'DERIVED')],
    ['expressions', 'Functions', () => core('functions/functions', 'FUNCTIONS')],
    ['expressions', 'Related values', () => core('wire/expression', 'RelatedValue')],
    ['paths', 'Parts', () => core('functions/date-parts', 'OF_A_DAY', 'INSTANT_PARTS')],
    ['requests', 'Requests', () => core('wire/request', 'AggregationRequest')],
    ['requests', 'Top N', () => core('wire/request', 'TopN')],
    [
      'values',
      'Computed on the server',
      () => core('builtins/value-functions', 'BUILT_IN_FUNCTIONS'),
    ],
    [
      'options',
      'The module',
      () => nest('settings/options', 'ComplexFilterFeature', 'Wiring', 'Settings'),
    ],
    ['assistant', 'Signing in', () => nest('settings/options', 'McpOptions')],
    ['column-store', 'Options', () => nest('settings/options', 'ColumnStoreOptions')],
    [
      'resources',
      'Resources',
      () => [
        ...core('resources/options', 'ResourceRules'),
        ...nest('settings/define-resource', 'ResourceOptions'),
      ],
    ],
    [
      'aggregation-routes',
      'On your own controller',
      () => [
        ...core('parse/query-string', 'QueryStringOptions'),
        ...core('kinds/kind', 'GetOptions'),
        ...nest('settings/route-options', 'AggregationRouteOptions'),
      ],
    ],
    [
      'services',
      'The context',
      () => [
        ...nest('access/call-context', 'CallContext'),
        ...nest('pipeline/types', 'AggregationContext'),
        ...nest('filter/filter.service', 'FilterContext'),
      ],
    ],
  ])('%s: %s', (page, heading, declared) => {
    const listed = rowsUnder(`docs/${page}.md`, heading).flatMap(([first]) => namesIn(first));
    expect(listed.sort()).toEqual([...new Set(declared())].sort());
  });

  const numbersUnder = (page: string, heading: string) =>
    Object.fromEntries(
      rowsUnder(page, heading).map(([name, number]) => [
        ...namesIn(name),
        +number.replaceAll(',', ''),
      ]),
    );

  it('limits: each limit, with its default', () => {
    expect(numbersUnder('docs/limits.md', 'Every limit')).toEqual(
      numbersIn('libs/core/src/limits.ts', 'DEFAULT_LIMITS'),
    );
  });

  it('errors: each code, with its status', () => {
    const statusOf = (code) => new QueryException(new QueryError(code, '')).getStatus();
    const statuses = core('wire/answer', 'ErrorCode').map((code) => [code, statusOf(code)]);
    expect(numbersUnder('docs/errors.md', 'Codes')).toEqual(Object.fromEntries(statuses));
  });
});
