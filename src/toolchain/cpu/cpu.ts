import os from 'node:os';
import type { Command } from '../../compdb/command';
import { hasOption, valuesOf } from '../../compdb/options';
import { baseName } from '../../util/paths';
import { explicitTriple, impliedTriple } from './triple';

/** The first part of a triple, with one spelling for each architecture. Without a triple, this machine's. */
export function architectureOf(triple: string | undefined): string {
  return (triple || os.machine())
    .split('-')[0]!
    .replace(/^(arm64|aarch64)$/, 'aarch64')
    .replace(/^(arm|thumb).*/, 'arm')
    .replace(/^i[3-6]86$/, 'i386');
}

/** A name that is equal for two commands when they build for the same CPU. */
export function cpuOf(command: Command): string {
  const { options, kind, compiler } = command;
  const triple = explicitTriple(command) ?? impliedTriple(command);
  // Wrappers such as mpicc and emcc are unknown too, but only the first kind builds for this machine.
  if (!triple && kind.family === 'unknown' && !/^(mpi|hip)/.test(baseName(compiler))) {
    return baseName(compiler).replace(/(cc|c?\+\+|cxx)?(\.exe)?$/, '');
  }
  const architecture = architectureOf(triple);
  if (architecture === 'x86_64' && hasOption(options, /^-m32$/)) return 'i386';
  // On a PC or a server, `-march` only tunes a package for the machine that runs them all.
  if (!triple || /^(x86_64|i386)$/.test(architecture)) return architecture;
  const model = valuesOf(options, '-mcpu=', '-mmcu=').at(-1) ?? valuesOf(options, '-march=').at(-1) ?? '';
  return `${architecture} ${model.replace(/\+.*/, '')}`;
}
