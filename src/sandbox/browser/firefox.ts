// All that depends on Firefox's version. It gets one WebDriver session with two lines, as geckodriver gives it: Puppeteer
// speaks BiDi, and Marionette does what that refuses.
//
// - By 157, BiDi runs scripts in an extension's page but gives it no focus, input or screenshot. Marionette does.
// - In 140, BiDi cannot reach the browser's own interface. Marionette can in every version.
import type { ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { readFile, rm } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import puppeteer, { type Browser, type ConnectionTransport, type LaunchOptions } from 'puppeteer-core'
import { WebSocket } from 'ws'
import { messageOf } from '../http.ts'
import { oneAtATime } from '../turns.ts'
import { connectMarionette, type Marionette } from './marionette.ts'

const STARTING_MS = 30_000
const QUITTING_MS = 15_000

interface Session {
  sessionId: string
  capabilities: { webSocketUrl: string }
}

interface Command {
  id: number
  method: string
  params: { context?: string; origin?: string; actions?: unknown; clip?: unknown }
}

/** What Marionette does, in the command's own page, for each command that BiDi may refuse. */
const STAND_INS: Record<string, (marionette: Marionette, params: Command['params']) => Promise<unknown>> = {
  'browsingContext.activate': ({ send }, { context }) =>
    send('WebDriver:SwitchToWindow', { handle: context, focus: true }),
  'input.performActions': ({ send }, { actions }) => send('WebDriver:PerformActions', { actions }),
  'input.releaseActions': ({ send }) => send('WebDriver:ReleaseActions'),
  'browsingContext.reload': ({ send }) => send('WebDriver:Refresh'),
  async 'browsingContext.captureScreenshot'({ send }, { origin, clip }) {
    if (clip) throw new Error("This Firefox gives only whole screenshots of an extension's page")
    const { value } = await send<{ value: string }>('WebDriver:TakeScreenshot', {
      full: origin === 'document',
      hash: false,
    })
    return { data: value }
  },
}

/** Marionette has one current page, so whoever changes it must have the line alone. */
type WithMarionette = <Result>(use: (marionette: Marionette) => Promise<Result>) => Promise<Result>

const lines = new WeakMap<Browser, WithMarionette>()

const profileOf = ({ spawnargs }: ChildProcess) =>
  spawnargs[spawnargs.findIndex((arg) => /^--?profile$/.test(arg)) + 1] ?? ''

async function marionettePort(profile: string): Promise<number> {
  for (const deadline = Date.now() + STARTING_MS; Date.now() < deadline; await sleep(25)) {
    const port = Number(await readFile(join(profile, 'MarionetteActivePort'), 'utf8').catch(() => ''))
    if (port) return port
  }
  throw new Error('Marionette did not start')
}

/** Puppeteer's line to a session that Marionette has opened, and that only Marionette may end. */
async function joinSession(session: Session, withMarionette: WithMarionette, quit: () => Promise<unknown>) {
  const socket = new WebSocket(session.capabilities.webSocketUrl, { maxPayload: 0, perMessageDeflate: false })
  const refusable = new Map<number, Command>()

  function answer(id: number, work: Promise<unknown>): Promise<void> {
    const reply = (fields: object) => transport.onmessage?.(JSON.stringify({ id, ...fields }))
    return work.then(
      (result) => reply({ type: 'success', result: result ?? {} }),
      (error: unknown) => reply({ type: 'error', error: 'unknown error', message: messageOf(error) }),
    )
  }

  const standIn = ({ method, params }: Command) =>
    withMarionette(async (marionette) => {
      await marionette.send('WebDriver:SwitchToWindow', { handle: params.context, focus: false })
      return STAND_INS[method]?.(marionette, params)
    })

  let closing: Promise<void> | undefined
  const transport: ConnectionTransport = {
    send(text) {
      const command = JSON.parse(text) as Command
      if (command.method === 'session.new') return void answer(command.id, Promise.resolve(session))
      if (command.method === 'browser.close') return void (closing = answer(command.id, quit()))
      if (command.method in STAND_INS) refusable.set(command.id, command)
      socket.send(text)
    },
    close: () => socket.close(),
  }
  socket.on('message', (data: Buffer) => {
    const text = data.toString()
    const { id = 0, error } = refusable.size > 0 ? (JSON.parse(text) as { id?: number; error?: string }) : {}
    const command = refusable.get(id)
    refusable.delete(id)
    if (command && error === 'unsupported operation') void answer(id, standIn(command))
    else transport.onmessage?.(text)
  })
  socket.on('close', () => void Promise.resolve(closing).then(() => transport.onclose?.()))
  await once(socket, 'open')
  socket.on('error', () => socket.terminate())
  return transport
}

export async function launchFirefox(options: LaunchOptions): Promise<Browser> {
  // Puppeteer still makes the profile, starts the process and removes both. Only its session is replaced.
  const starter = await puppeteer.launch({
    ...options,
    args: [...new Set(['--marionette', '--remote-allow-system-access', ...(options.args ?? [])])],
    extraPrefsFirefox: { ...options.extraPrefsFirefox, 'marionette.port': 0 },
  })
  const child = starter.process()
  if (!child) throw new Error('Firefox has no process')
  const exited = new Promise((resolve) => child.once('exit', resolve))
  const profile = profileOf(child)
  const isThrowaway = basename(profile).startsWith('puppeteer_dev_firefox_profile-')
  try {
    await starter.disconnect()
    const marionette = await connectMarionette(await marionettePort(profile))
    const session = await marionette.send<Session>('WebDriver:NewSession', {
      webSocketUrl: true,
      acceptInsecureCerts: options.acceptInsecureCerts ?? false,
      unhandledPromptBehavior: { default: 'ignore' },
    })
    async function quit(): Promise<void> {
      const timer = setTimeout(() => child?.kill('SIGKILL'), QUITTING_MS)
      marionette
        .send('Marionette:Quit', { flags: ['eForceQuit'] })
        .catch(() => undefined)
        .finally(marionette.close)
      await exited.finally(() => clearTimeout(timer))
      // Puppeteer removes it too, but not before a command that exits at once has gone.
      if (isThrowaway) await rm(profile, { recursive: true, force: true, maxRetries: 5 })
    }
    const withMarionette = oneAtATime((use: (line: Marionette) => Promise<unknown>) =>
      use(marionette),
    ) as WithMarionette
    const transport = await joinSession(session, withMarionette, quit)
    const { defaultViewport, slowMo, protocolTimeout, networkEnabled } = options
    const browser = await puppeteer.connect({
      transport,
      protocol: 'webDriverBiDi',
      defaultViewport,
      slowMo,
      protocolTimeout,
      networkEnabled,
    })
    lines.set(browser, withMarionette)
    return Object.assign(browser, { process: () => child })
  } catch (error) {
    child.kill('SIGKILL')
    throw error
  }
}

/** Evaluates an expression in the browser's own window, with its privileges. */
export function inBrowserUi(browser: Browser, expression: string): Promise<unknown> | undefined {
  return lines.get(browser)?.(async ({ send }) => {
    // The page that was current may have been closed since, and a popup's window has no toolbar.
    const script = `const window = Services.wm.getEnumerator('navigator:browser').getNext(), { document } = window
      return (async () => (${expression}))()`
    await send('WebDriver:SwitchToWindow', {
      handle: (await send<string[]>('WebDriver:GetWindowHandles'))[0],
      focus: false,
    })
    await send('Marionette:SetContext', { value: 'chrome' })
    const evaluated = send<{ value: unknown }>('WebDriver:ExecuteScript', { script, args: [], sandbox: 'system' })
    return (await evaluated.finally(() => send('Marionette:SetContext', { value: 'content' }))).value
  })
}

interface Tab {
  context: string
  url: string
}

/** Puppeteer's line to Firefox's driver, which its public types leave out. */
interface DriverConnection {
  send(method: 'browsingContext.getTree', params: { maxDepth: 0 }): Promise<{ result: { contexts: Tab[] } }>
  emit(event: 'browsingContext.contextCreated', tab: Tab): void
}

/** Firefox's driver never announces a window that takes over 100 ms to get its first document, but does list it. */
export async function announceMissedTab(browser: Browser, suffix: string): Promise<void> {
  const { connection } = browser as Browser & { connection?: DriverConnection }
  if (!connection) return
  const { result } = await connection.send('browsingContext.getTree', { maxDepth: 0 })
  const known = (await browser.pages()).map((page) => (page.mainFrame() as { _id?: string })._id)
  const missed = result.contexts.find(({ context, url }) => url.endsWith(suffix) && !known.includes(context))
  if (missed) connection.emit('browsingContext.contextCreated', missed)
}
