import type { Clangd } from '../../clangd/clangd';
import type { Target } from '../../targets/target';
import type { Asking } from '../helper';
import type { TextSearch } from './search/text-search';

export interface SymbolQuestion extends Asking {
  search: TextSearch;
  word: string;
  origin: { file: string; offset: number };
  targets: Target[];
  /** The clangd that has the origin open. It answers for a file that no target has. */
  serving: Clangd | undefined;
  /** The open sources that no database lists yet, each with the source whose flags it borrows. */
  newSources: Map<string, { target: Target; neighbour: string }>;
  /** Whether clangd may be shown a file. */
  mayOpen?: (file: string) => Promise<boolean>;
  onProgress?: (message: string, percentage: number) => void;
}
