import { compile } from './compile.js';

it('accepts the right paths, operators and values, refuses the wrong ones, and infers rows', () => {
  expect(compile('test/client/types')).toEqual({ status: 0, errors: '' });
}, 180_000);
