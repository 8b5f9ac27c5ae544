import ava from 'ava';
import { IS_QUICK } from './tools.mjs';

/** Tests that start processes run one at a time within their file. */
export const test = ava.serial;

/** In a file that `npm test` runs: a test that takes long or needs more tools, and is left to `npm run test:all`. */
export const slowTest = IS_QUICK ? () => {} : test;
