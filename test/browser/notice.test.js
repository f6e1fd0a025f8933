import { PNG } from 'pngjs'
import { describe, expect, test } from 'vitest'
import { useLook } from '../support/looks.js'
import { noticeIn } from '../support/notice.js'
import { patternOf } from '../support/words.js'

const REPLY = 'Thank you for this post. I tried the recipe on Sunday, and it worked very well.'

describe.each(['en', 'es'])('in %s', (language) => {
  const { bridge, photograph } = useLook({ language }, 'notice')
  const inEnglish = test.runIf(language === 'en')

  /** A page under `default-src 'none'` with Trusted Types, whose button votes. */
  async function start(options) {
    const wallet = { kind: 'keychain', policy: 'ask' }
    const scene = await bridge.scene({ wallet, ...options, settings: { autoOpen: true, ...options?.settings } })
    await scene.login()
    const page = await scene.open(undefined, '/strict')
    await page.bringToFront()
    await page.evaluate((voter) => {
      window.results = []
      let count = 0
      document.querySelector('button').onclick = () =>
        hiveauth
          .broadcast({ operations: [['vote', { voter, author: 'bob', permlink: `post-${++count}`, weight: 10000 }]] })
          .then(
            () => window.results.push('ok'),
            ({ code }) => window.results.push(code),
          )
    }, scene.account)
    const notice = () => noticeIn(bridge, `${scene.origin}/strict`)
    const text = async () => (await notice()).text
    const shows = (...names) =>
      expect.poll(text).toMatch(new RegExp(names.map((name) => patternOf(name, language)).join('[^]*')))
    const answer = async (how) => (await scene.wallet.nextPrompt())[how]()
    return { ...scene, page, notice, text, shows, answer, vote: () => page.click('button'), transfer: scene.transfer }
  }

  test('a vote shows a notice and no popup, and a reply that is typed meanwhile loses no key', async () => {
    const { page, vote, notice, text, shows, answer } = await start()
    const layout = () =>
      page.evaluate(() =>
        JSON.stringify([document.body.getBoundingClientRect(), document.documentElement.scrollHeight]),
      )
    const before = await layout()
    expect(await notice()).toEqual({ isLoaded: false, text: '' })
    for (let n = 0; n < 3; n++) await vote()
    await page.click('textarea')
    await page.keyboard.type(REPLY, { delay: 50 })
    await shows('stage_pending', 'opVote', 'noticeQueued', 'noticeTimeLeft')
    expect(await page.$eval('textarea', (field) => [field.value, field === document.activeElement])).toEqual([
      REPLY,
      true,
    ])
    expect([await bridge.popups(), await layout()]).toEqual([0, before])
    const { announced, backgroundColor, transitionDuration } = await notice()
    // A screen reader must not count the seconds.
    expect(announced).not.toMatch(/\d:\d\d/)
    expect([backgroundColor, transitionDuration]).toEqual([
      language === 'es' ? 'rgb(31, 31, 38)' : 'rgb(255, 255, 255)',
      '0s',
    ])
    await photograph(page, 'notice-waiting')

    for (let n = 0; n < 3; n++) await answer('approve')
    await shows('status_sent', 'opVote')
    await photograph(page, 'notice-sent')
    await expect.poll(text).toBe('')
    expect(await page.evaluate(() => [window.results, document.querySelectorAll('div').length])).toEqual([
      ['ok', 'ok', 'ok'],
      0,
    ])
    expect(await bridge.popups()).toBe(0)
  })

  inEnglish('it is not printed, and stays above a video in full screen', async () => {
    const { page, vote, shows, notice } = await start()
    await vote()
    await shows('opVote')
    const { centre } = await notice()
    await page.evaluate(() =>
      addEventListener(
        'beforeprint',
        () => (window.printed = getComputedStyle(document.documentElement.lastElementChild).display),
      ),
    )
    await page.pdf()
    expect(await page.evaluate(() => window.printed)).toBe('none')
    await shows('opVote')

    await page.evaluate(() => {
      const video = document.body.appendChild(document.createElement('video'))
      video.style.background = 'rgb(0, 0, 255)'
      document.querySelector('button').onclick = () => video.requestFullscreen()
    })
    await page.click('button')
    await expect.poll(() => page.evaluate(() => document.fullscreenElement?.localName)).toBe('video')
    const colours = async () => {
      const [{ width, data }, [x, y]] = [
        PNG.sync.read(Buffer.from(await page.screenshot())),
        (await notice()).close ?? centre,
      ]
      const redAt = (x, y) => data[(Math.round(y) * width + Math.round(x)) * 4]
      return [redAt(5, 5) < 100, redAt(x - 12, y - 12)]
    }
    await expect.poll(colours).toEqual([true, 255])
    await page.evaluate(() => document.exitFullscreen())
  })

  inEnglish('a run with a rejection says so at its end', async () => {
    const { vote, shows, answer } = await start({
      wallet: { kind: 'hiveauth', policy: 'ask' },
      settings: { lookUps: false },
    })
    await vote()
    await vote()
    await shows('opVote')
    await answer('reject')
    await answer('approve')
    await shows('status_sent', 'noticeDeclined')
  })

  inEnglish('a vote that is sent again has a notice in its page', async () => {
    const { vote, shows, notice, page } = await start({
      wallet: { policy: 'ignore' },
      relay: { timeout: 3 },
      settings: { lookUps: false },
    })
    await vote()
    await shows('reason_expired')
    await page.mouse.click(...(await notice()).close)
    await bridge.command('resend', { orders: (await bridge.view()).resendable })
    await shows('opVote')
  })

  inEnglish('a vote after the login has run out opens no popup, and its notice asks for a click', async () => {
    const { page, account, origin, shows, notice } = await start()
    await bridge.command('logout', { origin, account })
    await page.click('textarea')
    void page.keychain('Vote', [account, 'post', 'bob', 100])
    await page.keyboard.type(REPLY, { delay: 20 })
    await shows('noticeOpenPopup')
    expect([await page.$eval('textarea', ({ value }) => value), await bridge.popups()]).toEqual([REPLY, 0])
    await page.mouse.click(...(await notice()).centre)
    await expect.poll(bridge.isPopupReady).toBe(true)
  })

  test('a failure stays and says what to do, and a click on it opens the popup', async () => {
    const { page, vote, notice, shows } = await start({ relay: { timeout: 3 }, settings: { lookUps: false } })
    await vote()
    await shows('reason_expired', 'opVote', 'noticeSendAgain')
    await photograph(page, 'notice-failed')
    await page.mouse.click(...(await notice()).centre)
    await expect.poll(bridge.popups).toBe(1)
  })

  inEnglish(
    'over a modal dialog it takes clicks and leaves the focus alone, and stays dismissed for its queue',
    async () => {
      const { page, vote, notice, wallet, shows, answer } = await start()
      await vote()
      await vote()
      await shows('stage_pending')
      await page.evaluate(() => {
        document.querySelector('dialog').showModal()
        document.addEventListener('click', () => (window.wasClicked = true))
      })
      await expect.poll(() => page.$eval('dialog', (dialog) => dialog.children.length)).toBe(2)
      await page.keyboard.type('before ')
      await photograph(page, 'notice-dialog')
      await page.mouse.click(...(await notice()).close)
      await page.keyboard.type('after')
      expect(await page.$eval('input', ({ value }) => [value, window.wasClicked ?? false])).toEqual([
        'before after',
        false,
      ])
      await answer('approve')
      // The second vote's notice has been posted, and this call is answered behind it on the same port.
      await expect.poll(() => wallet.prompts.length).toBe(1)
      await page.call('getSessions')
      expect([await page.$eval('dialog', (dialog) => dialog.children.length), await bridge.popups()]).toEqual([1, 0])
      await answer('approve')
      await page.evaluate(() => document.querySelector('dialog').close())
      await expect.poll(() => page.evaluate(() => window.results.length)).toBe(2)
      await vote()
      await shows('stage_pending')
    },
  )

  inEnglish('no other tab is touched, a quick answer shows nothing, and it can be turned off', async () => {
    const { vote, notice, text, shows, wallet, page, ...scene } = await start({ wallet: { policy: 'approve' } })
    await vote()
    await expect.poll(() => page.evaluate(() => window.results)).toEqual(['ok'])
    await bridge.afterItsTimers(1200)
    expect(await notice()).toEqual({ isLoaded: false, text: '' })
    wallet.policy = 'ask'
    await vote()
    await shows('stage_pending')
    expect(await noticeIn(bridge, `${scene.origin}/`)).toEqual({ isLoaded: false, text: '' })
    await bridge.command('saveSettings', { notices: false })
    await expect.poll(text).toBe('')
    expect(await bridge.badge()).toBe('1')
  })

  inEnglish("it outlives a restart of the background, and a frame's request is shown in the tab's corner", async () => {
    const { page, shows, answer, text, ...scene } = await start()
    await page.evaluate(() => document.body.append(document.createElement('iframe')))
    await expect.poll(() => page.evaluate(() => typeof frames[0].hiveauth)).toBe('object')
    await page.evaluate((options) => void frames[0].hiveauth.broadcast(options), {
      operations: [['vote', { voter: scene.account, author: 'bob', permlink: 'framed', weight: 10000 }]],
    })
    await shows('stage_pending')
    await expect.poll(scene.stored).toMatchObject([{ phase: 'pending' }])
    await bridge.background.kill()
    await expect.poll(() => scene.sent('attach_req').length).toBeGreaterThan(0)
    await shows('stage_pending')
    await answer('approve')
    await shows('status_sent')
    await expect.poll(text).toBe('')
  })

  inEnglish('a payment opens the popup too, and its notice holds nothing that the page does not know', async () => {
    const { page, transfer, text, shows } = await start()
    void page.call('broadcast', transfer('999999.000 HBD'))
    await expect.poll(bridge.isPopupReady).toBe(true)
    await shows('stage_pending')
    await expect.poll(async () => (await bridge.view()).cards[0].warnings).toMatchObject([{ key: 'warnFunds' }])
    expect((await text()).replace(/\s+/g, ' ')).toMatch(
      /^Approve on your phone Transfer 999,999.000 HBD to @bob HiveAuth Bridge \d:\d\d left ✕$/,
    )
  })
})
