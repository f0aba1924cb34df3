import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const TESTS = ['test/**'];

export default defineConfig(
  globalIgnores(['dist', '**/.build', '.cache', 'coverage', 'examples/api', '**/*.generated.js']),
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    linterOptions: { reportUnusedDisableDirectives: 'error' },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['{src,libs,sample}/**/*.ts'],
    ignores: TESTS,
    extends: [ts.configs.recommendedTypeCheckedOnly],
    languageOptions: {
      parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname },
    },
    rules: {
      // Prettier leaves comments and texts as long as they are.
      'max-len': ['error', 100],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  {
    files: ['{src,libs}/**/*.ts'],
    ignores: ['libs/typeorm/src/builders/internals.ts'],
    rules: {
      // TypeScript refuses private members, but not a public one like this, nor `builder['name']`.
      'no-restricted-syntax': [
        'error',
        {
          selector:
            'Identifier[name=/^(expressionMap|parentQueryBuilder)$/], ' +
            'MemberExpression[object.name=/builder$/i] > Literal.property',
          message: "TypeORM's private members are used in builders/internals.ts alone.",
        },
      ],
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: TESTS,
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      'no-restricted-syntax': [
        'error',
        {
          selector:
            'MemberExpression[object.name=/^(describe|it|test)$/][property.name=/^(only|skip|todo)$/]',
          message:
            "Every test runs. To need a database, say so in the spec's name: see test/support/README.md.",
        },
      ],
    },
  },
);
