export default {
  files: ['test/**/*.test.mjs'],
  // Unit tests import the TypeScript source.
  nodeArguments: ['--import=tsx'],
  workerThreads: false,
  // Most tests wait on other processes more than they compute.
  concurrency: 3,
  timeout: '3m',
};
