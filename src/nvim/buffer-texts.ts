import type { NeovimFile, OpenFiles } from '../gateway/context';
import { realPath } from '../util/paths';

/** What `texts.lua` says of a buffer. */
export interface BufferText {
  name: string;
  text: string;
  modified: boolean;
  fileformat: string;
  fileencoding: string;
  converted?: string;
}

export function fileOfBuffer({
  text,
  modified,
  fileformat,
  fileencoding,
  converted,
}: BufferText): NeovimFile {
  // Neovim converts Unicode by itself, and adds the mark then.
  const isCodePage = converted !== undefined && !/^(utf-|ucs-|$)/.test(fileencoding);
  return {
    text,
    isModified: modified,
    keepsCrInLine: fileformat !== 'mac',
    encoding: fileencoding,
    written: isCodePage ? Buffer.from(converted, 'base64') : undefined,
  };
}

export function filesOfBuffers(buffers: BufferText[]): OpenFiles {
  return new Map(buffers.map((buffer) => [realPath(buffer.name), fileOfBuffer(buffer)]));
}
