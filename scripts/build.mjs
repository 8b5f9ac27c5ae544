// Bundles each process into one CommonJS file, which Node loads much sooner than a tree of modules.
import { chmodSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

await build({
  entryPoints: {
    cli: 'src/cli/main.ts',
    nvim: 'src/nvim/main.ts',
    worker: 'src/workspace/jobs/worker.ts',
  },
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  // The CommonJS build of jsonc-parser hides its requires from bundlers.
  mainFields: ['module', 'main'],
  // tinyglobby's module build hands this to createRequire, which takes a path as well.
  define: { 'import.meta.url': '__filename' },
  minifyWhitespace: true,
  minifySyntax: true,
  logLevel: 'warning',
});
chmodSync('dist/cli.js', 0o755);
