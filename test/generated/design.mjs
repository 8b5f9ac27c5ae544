// What a generated project is made of. `files.mjs` writes one out, and `steps.mjs` changes it.
import fc from 'fast-check';

const mostly = (usual, ...others) =>
  fc.oneof(
    { weight: 1, arbitrary: fc.constant(usual) },
    { weight: 1, arbitrary: fc.constantFrom(...others) },
  );

/** How a file is saved. */
const form = fc.record({
  encoding: mostly(
    'utf-8',
    'utf-8-bom',
    'gbk',
    'shift_jis',
    'big5',
    'euc-kr',
    'windows-1252',
    'windows-1251',
  ),
  lineEnd: mostly('\n', '\n', '\r\n', '\r\n', '\r'),
});

const header = fc.record({
  place: fc.constantFrom('beside', 'include', 'linked', 'sdk', 'each-board'),
  spelling: fc.constantFrom(
    'quoted',
    'angled',
    'relative',
    'macro',
    'flag',
    'stringified',
    'by-sdk',
    'forced',
  ),
  /** A header that is only looked for, and does not exist at first. */
  probe: fc.constantFrom('none', 'literal', 'stringified'),
  form,
});

const source = fc.record({
  condition: fc.constantFrom('1', 'BOARD == 0', 'BOARD > 0', 'defined FAST', 'LIMIT0 > 1', 'LIMIT1 == 1'),
  /** Bit `n` says whether target `n` builds it. */
  targets: fc.integer({ min: 1, max: 7 }),
  isLinked: mostly(false, false, true),
  form,
});

const target = fc.record({
  cpu: mostly('', '', 'arm-none-eabi-'),
  isFast: fc.boolean(),
  isStrict: mostly(false, false, true),
  isRelative: fc.boolean(),
  sdkOption: fc.constantFrom('-isystem', '-I', '--sysroot'),
});

const step = fc.record({
  kind: fc.constantFrom(
    ...[
      'edit',
      'break',
      'touch',
      'delete',
      'shadow',
      'appear',
      'appear',
      'checkout',
      'retarget',
      'retarget',
      'flags',
    ],
  ),
  /** These choose among the files or the ways. */
  which: fc.nat(59),
  how: fc.nat(59),
});

const design = fc.record({
  // Only C++ has its results kept.
  extension: fc.constantFrom('c', 'cpp', 'cpp'),
  /** Without the setting, a rename must refuse the files whose columns it cannot know. */
  namesEncodings: mostly(true, true, false),
  headers: fc.tuple(header, header),
  sources: fc.array(source, { minLength: 1, maxLength: 2 }),
  targets: fc.array(target, { minLength: 2, maxLength: 3 }),
  steps: fc.array(step, { minLength: 3, maxLength: 3 }),
});

export function designOf(seed) {
  // Left biased, the first sample of a seed would take the smallest values.
  return fc.sample(design, { seed, numRuns: 1, unbiased: true })[0];
}
