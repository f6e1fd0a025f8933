import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

export type BrowserName = 'chrome' | 'firefox'

const BROWSERS = {
  chrome: {
    variable: 'CHROME_PATH',
    commands: ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'],
    mac: ['Google Chrome.app/Contents/MacOS/Google Chrome', 'Chromium.app/Contents/MacOS/Chromium'],
    windows: 'Google/Chrome/Application/chrome.exe',
    packages: { apt: 'chromium', brew: 'google-chrome', winget: 'Google.Chrome' },
  },
  firefox: {
    variable: 'FIREFOX_PATH',
    commands: ['firefox', 'firefox-esr'],
    mac: ['Firefox.app/Contents/MacOS/firefox'],
    windows: 'Mozilla Firefox/firefox.exe',
    packages: { apt: 'firefox-esr', brew: 'firefox', winget: 'Mozilla.Firefox' },
  },
}

const onPath = (command: string) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, command))

/** The browser named by CHROME_PATH or FIREFOX_PATH, or else an installed one. */
export function installedBrowser(name: BrowserName): string | undefined {
  const { variable, commands, mac, windows } = BROWSERS[name]
  const { [variable]: chosen, PROGRAMFILES, 'PROGRAMFILES(X86)': olderPrograms, LOCALAPPDATA } = process.env
  if (chosen && !existsSync(chosen)) throw new Error(`${variable} is ${chosen}, which does not exist.`)
  const usual = [
    ...commands.flatMap(onPath),
    ...mac.map((path) => join('/Applications', path)),
    ...[PROGRAMFILES, olderPrograms, LOCALAPPDATA].flatMap((folder) => (folder ? [join(folder, windows)] : [])),
  ]
  return chosen || usual.find((path) => existsSync(path))
}

function installCommand(name: BrowserName): string {
  const { apt, brew, winget } = BROWSERS[name].packages
  if (process.platform === 'darwin') return `brew install --cask ${brew}`
  return process.platform === 'win32' ? `winget install ${winget}` : `sudo apt-get install ${apt}`
}

/** Finds a browser. As root it installs Debian's if there is none; otherwise the error gives the command to run. */
export function findBrowser(name: BrowserName): string {
  const { variable, packages } = BROWSERS[name]
  if (!installedBrowser(name) && process.getuid?.() === 0 && onPath('apt-get').some((path) => existsSync(path))) {
    console.error(`Installing ${packages.apt}…`)
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }
    for (const args of [
      ['update'],
      ['install', '--yes', '--no-install-recommends', packages.apt, 'fonts-dejavu-core'],
    ]) {
      execFileSync('apt-get', ['-qq', ...args], { env, stdio: ['ignore', 'ignore', 'inherit'] })
    }
  }
  const path = installedBrowser(name)
  if (path) return path
  throw new Error(`No ${name} browser was found. Set ${variable}, or run:\n\n  ${installCommand(name)}\n`)
}
