const packages = (...names) => `(^|node_modules/)(${names.join('|')})(/|$)`;
const NEST = packages('@nestjs', 'express', 'fastify');
const DATABASES = packages('typeorm', 'pg', 'mysql2', 'better-sqlite3', 'sql\\.js');

const rule = (name, from, to) => ({
  name,
  severity: 'error',
  from: { path: from },
  to,
});

/** Of the project's own folders, `folder` may import itself and `allowed`. */
const layer = (folder, ...allowed) =>
  rule(`layer-of-${folder}`, `^${folder}/`, {
    path: '^(libs|src|sample|test|bench|scripts)/',
    pathNot: `^(${[folder, ...allowed].join('|')})/`,
  });

/** The folders of `src`, from the bottom. Each may import those of the rows before its own. */
const SRC_LAYERS = [
  ['http', 'openapi', 'cli'],
  ['settings', 'explorer'],
  ['running'],
  ['access'],
  ['pipeline'],
  ['routes', 'services', 'filter'],
  ['assistant'],
  ['module', 'casl', 'testing'],
];

module.exports = {
  forbidden: [
    // What runs has no circles of imports.
    rule('no-cycles', '^', {
      circular: true,
      viaOnly: { dependencyTypesNot: ['type-only'] },
    }),
    // Nor have types, except those that describe the language, in which trees, expressions and
    // whole requests hold each other, and a link to the items of a list holds that list.
    rule(
      'no-cycles-of-types',
      '^(src|libs/(core|sql|run)/src)/(?!wire/|model/(expr|query|schema))',
      {
        circular: true,
      },
    ),

    layer('libs/core'),
    layer('libs/sql', 'libs/core'),
    layer('libs/run', 'libs/core', 'libs/sql'),
    layer('libs/capture', 'libs/core', 'libs/sql', 'libs/run'),
    layer('libs/typeorm', 'libs/core', 'libs/sql', 'libs/run'),
    layer('libs/client', 'libs/core'),
    layer('libs/xlsx'),
    layer('libs/explorer', 'libs/client', 'libs/xlsx', 'libs/core'),
    layer(
      'src',
      'libs/core',
      'libs/sql',
      'libs/run',
      'libs/capture',
      'libs/typeorm',
      'libs/client',
      'libs/xlsx',
    ),
    ...SRC_LAYERS.flatMap((folders, level) =>
      folders.map((folder) =>
        rule(`layer-of-src/${folder}`, `^src/${folder}/`, {
          path: '^src/\\w+/',
          pathNot: `^src/(${[folder, ...SRC_LAYERS.slice(0, level).flat()].join('|')})/`,
        }),
      ),
    ),
    rule('every-folder-of-src-has-a-layer', `^src/(?!(${SRC_LAYERS.flat().join('|')})/)\\w+/`, {}),

    rule('built-ins-are-plugged-in', '^libs/core/src/(?!builtins/|index)', {
      path: '^libs/core/src/builtins/',
    }),
    rule('libraries-know-no-nest', '^libs/', { path: NEST }),
    rule('only-typeorm-and-src-know-databases', '^libs/(?!typeorm/)', { path: DATABASES }),
    rule('browsers-take-only-types-from-core', '^libs/(client|explorer)/', {
      path: '^libs/core/',
      dependencyTypesNot: ['type-only'],
    }),
    rule('browsers-have-no-node', '^libs/(client|xlsx|explorer)/src/', {
      dependencyTypes: ['core'],
    }),
    rule('client-has-no-dependencies', '^libs/(client|xlsx)/', { path: 'node_modules/' }),
    rule('no-dev-dependencies-at-run-time', '^(src|libs/(core|sql|run|capture|typeorm))/', {
      dependencyTypes: ['npm-dev', 'npm-no-pkg'],
      dependencyTypesNot: ['npm-peer', 'type-only'],
    }),

    {
      name: 'applications-use-the-public-api',
      severity: 'error',
      // Two specs check that they cover every rewrite and every limit, and so need the lists.
      // One watches the dialects, to tell when SQL is written, and one forges cursors. The compiler's
      // own specs build plans, one sends DuckDB what no request can, and some assume Citus. A few go
      // through every letter, collation or file name, or past a sheet's last row, which would be
      // too slow by requests.
      from: {
        path: '^(sample|test|bench)/',
        pathNot: [
          'global-setup|build\\.mjs|properties/(answers|plan-cache|product)|limits/limits',
          'schemas/(extremes|stored-values\\.mysql)|rows/(spellings|files|workbook)',
          'column-store/engine|citus/forced|test/compiler/',
        ],
      },
      to: {
        path: '^(src|libs)/',
        pathNot: '^(src|src/casl|src/testing|libs/client/src|libs/client/src/adapters)/index\\.ts$',
      },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules|\\.generated\\.js$' },
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'node', 'default'],
    },
  },
};
