import path from 'node:path';
import type { Note } from '../../compdb/command';
import { groupOptions } from '../../compdb/options';
import type { ClangdConfig, FileConfig } from '../../settings/clangd/config';
import { harmlessOptions, isGpuCompiler } from '../../toolchain/flags/harmless-flags';
import { remember } from '../../util/maps';
import { isInside } from '../../util/paths';
import { riskyConfigs } from './risky-configs';
import type { TargetConfig } from './target-config';

export interface GuardedConfig {
  config: FileConfig;
  /** clangd is kept from its configuration, so the command itself must have what that adds. */
  standIn: boolean;
}

/** clangd's configuration for a target, less what an untrusted checkout may not add. */
export class ConfigGuard {
  private readonly withheldIn = new Map<string, boolean>();
  private isWithheldForTarget: boolean | undefined;

  constructor(
    private readonly targetConfig: TargetConfig,
    private readonly config: ClangdConfig,
  ) {}

  forFile(file: string, note?: Note): GuardedConfig {
    const config = this.config.forFile(file);
    const folder = path.dirname(file);
    const adds = config.add.length > 0 || config.compiler !== undefined;
    if (this.targetConfig.isTrusted || !adds || !this.isWithheld(folder)) return { config, standIn: false };
    const add = harmlessOptions(groupOptions(config.add), true, note).flat();
    const compiler = isGpuCompiler(config.compiler ?? '') ? undefined : config.compiler;
    return { config: { ...config, add, compiler }, standIn: true };
  }

  private isWithheld(folder: string): boolean {
    const { home, target } = this.targetConfig;
    this.isWithheldForTarget ??= riskyConfigs({ home, target, files: [] }).length > 0;
    return (
      this.isWithheldForTarget ||
      remember(this.withheldIn, folder, () => {
        const files = this.config.fragmentsFor(folder).map(({ file }) => file);
        return (
          riskyConfigs({ home, target: undefined, files: files.filter((file) => isInside(home, file)) })
            .length > 0
        );
      })
    );
  }
}
