import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { messageOf } from '../http.ts'
import type { BrowserName } from './find.ts'

const STEPS = {
  chrome: (folder: string) =>
    `open chrome://extensions, turn on Developer mode, choose Load unpacked and pick\n\n  ${folder}`,
  firefox: (folder: string) =>
    `open about:debugging#/runtime/this-firefox, choose Load Temporary Add-on and pick\n\n  ${join(folder, 'manifest.json')}`,
}

/** Asks the program itself. On Windows that would open it. */
export function versionOf(path: string): string {
  const asked =
    process.platform === 'win32' ? undefined : spawnSync(path, ['--version'], { encoding: 'utf8', timeout: 10_000 })
  return asked?.stdout?.trim() || path
}

export const cannotDrive = (name: BrowserName, version: string, folder: string, cause: unknown) =>
  new Error(
    `${version} could not be driven: ${messageOf(cause).trim()}\n\nTo load the extension by hand, ${STEPS[name](folder)}\n\n` +
      'It then uses the public relay and the real chain, with your own phone.',
    { cause },
  )
