export default {
  files: ['test/**/*.test.mjs'],
  // Unit tests import the TypeScript source.
  nodeArguments: ['--import=tsx'],
  workerThreads: false,
  timeout: '3m',
};
