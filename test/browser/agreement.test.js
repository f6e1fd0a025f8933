// Chrome's store wants the user's agreement inside the product. Firefox asks as it installs.
import { mkdirSync } from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { sendCommand } from '../../src/sandbox/browser/commands.ts'
import { attachBridge, extensionPath, launchBrowser } from '../../src/sandbox/browser/launch.ts'
import { startSandbox } from '../../src/sandbox/sandbox.ts'
import { BROWSER } from '../support/bridge.js'
import { openPage, press, textOf } from '../support/pages.js'
import { startSite } from '../support/site.js'

mkdirSync('artifacts/screens', { recursive: true })

/** A profile that points at the sandbox, and in which nobody has agreed. */
async function newProfile() {
  const [sandbox, site] = await Promise.all([startSandbox(), startSite()])
  const browser = await launchBrowser({ browser: BROWSER, sandbox })
  onTestFinished(() => Promise.all([browser.close(), sandbox.close(), site.close()]))
  await browser.installExtension(extensionPath(BROWSER))
  const bridge = await attachBridge(browser, {})
  const { relay, node } = sandbox
  await sendCommand(bridge.control, 'saveSettings', { relay: relay.url, nodes: [node.url], tokenNode: node.url })
  return { ...bridge, ...sandbox, open: () => openPage(browser, `http://localhost:${site.port}`) }
}

test.runIf(BROWSER === 'chrome')(
  'nothing is sent until the user agrees, and the first request then carries on',
  async () => {
    const { control, open, openPopup, readCode, relay, node, wallet } = await newProfile()
    const frames = []
    relay.intercept = (frame) => (frames.push(frame), [frame])
    await expect.poll(() => textOf(control, '#agreement')).toContain(new URL(node.url).host)
    await control.screenshot({ path: 'artifacts/screens/chrome-light-en-welcome-agreement.png' })
    const page = await open()
    const paying = page.keychain('Delegation', ['alice', 'bob', '1.000000', 'VESTS'])
    const popup = await openPopup()
    await popup.waitForSelector('#agreement ~ .queued')
    await expect(sendCommand(control, 'testRelay', { relay: relay.url })).rejects.toThrow('notAgreed')
    await popup.waitForSelector('#agreement [aria-disabled=false]')
    await popup.screenshot({ path: 'artifacts/screens/chrome-light-en-agreement.png' })
    expect([frames, node.calls]).toEqual([[], []])

    await press(popup, 'Agree and continue')
    wallet.scan(await readCode())
    expect(await paying).toMatchObject({ success: true })
    expect(await control.$('#agreement')).toBeNull()
  },
)

test.runIf(BROWSER === 'firefox')("Firefox's own prompt stands in for it", async () => {
  const { control } = await newProfile()
  expect(await sendCommand(control, 'settings', {})).toMatchObject({ awaitsAgreement: false })
})
