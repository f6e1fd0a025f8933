import { expect, test } from 'vitest'
import { useBridge } from '../support/bridge.js'
import { textOf } from '../support/pages.js'

const bridge = useBridge()

// The one browser test that waits for a transaction to expire. Its other cases are on the simulated clock.
test(
  'blocks prove a refused transfer absent and a forged id missing, each read once across a restart; the retry then goes',
  { timeout: 240_000 },
  async () => {
    const { page, account, wallet, node, relay, ...scene } = await bridge.scene({
      relay: { timeout: 5 },
      wallet: { kind: 'keychain' },
    })
    await scene.login()
    const pay = () => page.keychain('Transfer', [account, 'bob', '100.000', '', 'HIVE'])
    wallet.script('ignore', 'reject')
    relay.intercept = (frame) =>
      frame.cmd === 'sign_wait' ? [frame, { cmd: 'sign_ack', uuid: frame.uuid, data: 'f'.repeat(40) }] : [frame]
    expect(await page.call('broadcast', scene.vote())).toHaveProperty('id')
    relay.intercept = undefined
    expect(await pay()).toMatchObject({ error: 'user_cancel', mayHaveBroadcast: true })
    const retry = pay()
    expect((await scene.card('asking')).question).toMatchObject({ fate: 'mayArrive' })

    await expect.poll(async () => (await bridge.stored()).blocks.length).toBeGreaterThan(5)
    const [{ number: first }] = (await bridge.stored()).blocks
    await bridge.background.kill()
    expect(await retry).toMatchObject({ success: true })
    const popup = await scene.popup()
    await popup.click('#tab-activity')
    await expect
      .poll(() => textOf(popup, 'main'))
      .toMatch(
        /Rejected[^]*it did not go through, and it no longer can[^]*Not on Hive[^]*said that it was sent, but it did not/,
      )
    const { blocks } = await bridge.stored()
    // One may have been on its way to storage at the restart.
    expect(node.calls.filter((name) => name === 'get_block').length).toBeLessThanOrEqual(
      blocks.at(-1).number - first + 2,
    )
    expect(node.transactions).toHaveLength(1)
  },
)
