// Jest's own environment, with V8's code cache turned on. Each spec loads NestJS, TypeORM and the
// library anew, and compiling them takes a fifth of a short spec's time. Jest has no option for
// this, so the two functions that it compiles with are wrapped. Only code is shared, never state.
import vm from 'node:vm';

export { TestEnvironment as default } from 'jest-environment-node';

const files = new Map();

/** A place for a file's compiled code. */
function entryFor(file, source) {
  // Code from the cache forgets which file it is, so its `import()` would fail.
  if (/\bimport\s*\(/.test(source)) return {};
  if (files.get(file)?.source !== source) files.set(file, { source });
  return files.get(file);
}

const { compileFunction, SourceTextModule } = vm;

vm.compileFunction = (source, parameters, options) => {
  const entry = entryFor(options?.filename, source);
  const cache = { cachedData: entry.script, produceCachedData: !entry.script };
  const compiled = compileFunction(source, parameters, { ...options, ...cache });
  entry.script ??= compiled.cachedData;
  return compiled;
};

vm.SourceTextModule = class extends SourceTextModule {
  constructor(source, options) {
    const entry = entryFor(options?.identifier, source);
    super(source, { ...options, cachedData: entry.module });
    entry.module ??= this.createCachedData();
  }
};
