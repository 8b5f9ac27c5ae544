import test from 'ava';
import { llvmMajorOf } from '../../src/toolchain/run/clangd-program.ts';

test("Apple's version numbers are read as those of LLVM", (t) => {
  const versions = {
    'Debian clangd version 15.0.6': 15,
    'Apple clangd version 14.0.0 (clang-1400.0.29.202)': 14,
    'Apple clangd version 14.0.3 (clang-1403.0.22.14.1)': 15,
    'Apple clangd version 15.0.0 (clang-1500.3.9.4)': 16,
    'Apple clangd version 17.0.0 (clang-1700.0.13.3)': 19,
  };
  for (const [version, major] of Object.entries(versions)) t.is(llvmMajorOf(version), major, version);
});
