import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { browser } from '../../../src/background/browser.ts'
import { createPresenter } from '../../../src/background/popup/presenter.ts'

vi.mock('../../../src/background/browser.ts', () => ({
  browser: {
    runtime: { getURL: (path) => path },
    action: { openPopup: vi.fn() },
    windows: {
      create: vi.fn(async () => ({ id: 7 })),
      get: async () => ({}),
      update: async () => ({}),
      onRemoved: { addListener() {}, removeListener() {} },
    },
  },
}))

beforeEach(() => void vi.useFakeTimers())
afterEach(() => void vi.useRealTimers().clearAllMocks())

/** A login for which the browser has been asked to open the toolbar popup, and has not yet answered. */
async function startLogin() {
  const login = {
    id: '1',
    origin: 'https://peakd.com',
    task: { type: 'login' },
    place: 'login',
    phase: 'pending',
    attempt: { purpose: 'pair' },
    started: 0,
    caller: 'waiting',
    vetting: {},
  }
  const state = { requests: new Map(), settings: {}, meta: { now: 0 } }
  const open = new Set()
  const presenter = createPresenter({ state }, { open }, { saveWindow: async () => {} })
  state.requests.set(login.id, login)
  let allow, refuse
  browser.action.openPopup.mockReturnValue(new Promise((...both) => ([allow, refuse] = both)))
  presenter.review()
  await vi.advanceTimersByTimeAsync(0)
  expect(browser.action.openPopup).toHaveBeenCalledOnce()
  return {
    allow: () => (allow(), vi.advanceTimersByTimeAsync(0)),
    refuse: () => (refuse(new Error('Failed to open popup.')), vi.advanceTimersByTimeAsync(0)),
    succeed: () => (Object.assign(login, { phase: 'ended', outcome: { ok: true } }), presenter.review()),
    startAnother() {
      state.requests.set('2', { ...login, id: '2', origin: 'https://ecency.com', phase: 'pending', outcome: undefined })
      presenter.review()
      return vi.advanceTimersByTimeAsync(0)
    },
    showPopup(windowId) {
      const popup = {
        caller: { windowId },
        post: vi.fn(),
        close: () => (open.delete(popup), presenter.popupClosed(popup)),
      }
      open.add(popup)
      return popup
    },
  }
}

test.each([
  ['a window stands in', () => undefined, 1],
  ['nothing opens for a login that has ended', (login) => login.succeed(), 0],
  ['nothing opens beside a popup that the user has opened', (login) => login.showPopup(), 0],
])('when the browser refuses the popup, %s', async (_, meanwhile, windows) => {
  const login = await startLogin()
  meanwhile(login)
  await login.refuse()
  expect(browser.windows.create).toHaveBeenCalledTimes(windows)
})

test.each([
  ['a window opens if none connects', () => undefined, 1],
  ['no window opens if it connects', (login) => login.showPopup(), 0],
  ['no window opens if the user has closed it again', (login) => login.showPopup().close(), 0],
  ['no window opens for a login that has ended', (login) => login.succeed(), 0],
])('when the browser says that it opened the popup, %s', async (_, meanwhile, windows) => {
  const login = await startLogin()
  await login.allow()
  meanwhile(login)
  await vi.advanceTimersByTimeAsync(2000)
  expect(browser.windows.create).not.toHaveBeenCalled()
  await vi.advanceTimersByTimeAsync(1000)
  expect(browser.windows.create).toHaveBeenCalledTimes(windows)
})

test('success closes the popup that opened by itself', async () => {
  const login = await startLogin()
  const popup = login.showPopup()
  login.succeed()
  await vi.advanceTimersByTimeAsync(1000)
  expect(popup.post).toHaveBeenCalledWith({ type: 'close' })
})

test.each([
  ['toolbar popup', undefined],
  ['window', 7],
])('a login does not count on a %s that has been told to close', async (_, windowId) => {
  const login = await startLogin()
  await (windowId ? login.refuse() : login.allow())
  const popup = login.showPopup(windowId)
  login.succeed()
  await vi.advanceTimersByTimeAsync(1000)
  expect(popup.post).toHaveBeenCalledWith({ type: 'close' })
  await login.startAnother()
  expect(browser.action.openPopup).toHaveBeenCalledTimes(2)
})

test("the user's own popup, which got in the way of ours, stays open after success", async () => {
  const login = await startLogin()
  const popup = login.showPopup()
  await login.refuse()
  login.succeed()
  await vi.advanceTimersByTimeAsync(1000)
  expect(popup.post).not.toHaveBeenCalled()
})

test('a popup that the user opens just after success stays open', async () => {
  const login = await startLogin()
  const first = login.showPopup()
  login.succeed()
  first.close()
  const second = login.showPopup()
  await vi.advanceTimersByTimeAsync(1000)
  expect(second.post).not.toHaveBeenCalled()
})
