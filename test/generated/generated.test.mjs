import { test } from '../helpers/test.mjs';
import { runSeed } from './run.mjs';

for (const seed of [1, 2, 3]) {
  test(`the judges find no fault in the project of seed ${seed}`, async (t) => {
    t.deepEqual(await runSeed(t, seed), []);
  });
}
