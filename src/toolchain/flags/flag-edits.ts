import type { Command, Note } from '../../compdb/command';
import { groupOptions, type Option } from '../../compdb/options';

/** What `target_overrides` changes in a target's commands. `*` in a flag to remove matches any text. */
export interface FlagEdits {
  add: string[];
  remove: string[];
}

export class FlagEditor {
  private readonly removed: RegExp | undefined;

  constructor(private readonly edits: FlagEdits) {
    const patterns = edits.remove.map((flag) => flag.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*'));
    this.removed = patterns.length > 0 ? new RegExp(`^(${patterns.join('|')})$`) : undefined;
  }

  apply(command: Command, note?: Note): Command {
    const { add } = this.edits;
    if (!this.removed && add.length === 0) return command;
    const kept = command.options.filter((option) => {
      const isRemoved = this.isRemoved(option);
      if (isRemoved) note?.(`removed ${option.join(' ')}`, 'remove_flags in target_overrides');
      return !isRemoved;
    });
    if (add.length > 0) note?.(`added ${add.join(' ')}`, 'add_flags in target_overrides');
    return { ...command, options: [...kept, ...groupOptions(add)] };
  }

  private isRemoved(option: Option): boolean {
    return [option[0], option.join(''), option.join(' ')].some((spelling) => this.removed?.test(spelling));
  }
}
