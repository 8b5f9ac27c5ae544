import ava from 'ava';

/** Tests that start processes run one at a time within their file. */
export const test = ava.serial;
