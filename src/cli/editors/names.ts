export const EDITOR_NAMES = ['vscode', 'helix', 'zed', 'emacs', 'sublime'] as const;
export const VSCODE_FILES = ['settings', 'tasks', 'extensions'] as const;

export type EditorName = (typeof EDITOR_NAMES)[number];
