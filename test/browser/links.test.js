import hivesigner from 'hivesigner'
import { describe, expect, onTestFinished, test } from 'vitest'
import { LINK_ORIGIN } from '../../src/messages/origins.ts'
import { startSite } from '../../src/sandbox/site.ts'
import { press, textOf } from '../support/pages.js'
import { useLook } from '../support/looks.js'
import { navigateBy, startLeaving } from '../support/navigation.js'
import { noticeIn } from '../support/notice.js'

const PAY = 'hive://sign/transfer?to=bob&amount=1.5%20HBD&memo=thanks'
const ENCODED = `hive://sign/op/${Buffer.from('["transfer",{"to":"bob","amount":"1.500 HBD"}]').toString('base64url')}`
const VOTE = 'hive://sign/vote?author=bob&permlink=post'

/** The page notes each click that reaches it, as Keychain does, and keeps the browser from opening another program. */
async function addLink(page, href) {
  await page.bringToFront()
  await page.evaluate((href) => {
    document.querySelector('a')?.remove()
    const anchor = Object.assign(document.createElement('a'), { href, innerHTML: '<b>Support me</b>' })
    anchor.onclick = (event) => (event.preventDefault(), (window.heard ??= []).push(href))
    document.body.append(anchor)
  }, href)
}

async function click(page, href, options) {
  await addLink(page, href)
  await page.click('a', options)
}

const goTo = (page, address) => navigateBy(page, (address) => void (location.href = address), address)

const heard = (page) => page.evaluate(() => window.heard ?? [])

function tools({ bridge, openScreen }) {
  const notice = async (page) => (await noticeIn(bridge, await page.evaluate(() => location.href))).text

  /** The account has logged in somewhere, which makes it the latest login. */
  async function loggedIn(options) {
    const scene = await bridge.scene({ ...options, settings: { links: true, ...options?.settings } })
    await scene.login()
    return scene
  }

  /** The popup opens by itself for each link. */
  async function asked(scene) {
    const card = await scene.card('naming', LINK_ORIGIN)
    await expect.poll(bridge.isPopupReady).toBe(true)
    return card
  }

  /** A popup in a window of its own stays open while the test works in the page. */
  async function send(scene, label = 'Send to phone') {
    await asked(scene)
    await bridge.closePopups()
    const popup = await scene.popup()
    await press(popup, label)
    return popup
  }

  const screen = async (scene) => (await asked(scene), openScreen(scene))
  return { asked, notice, loggedIn, send, screen }
}

describe('with no desktop wallet', () => {
  const look = useLook({ language: 'en' }, 'links')
  const { bridge, inspect, photograph } = look
  const { asked, notice, loggedIn, send, screen } = tools(look)

  test('a payment link asks first, pairs once for all sites, and a second click does not pay twice', async () => {
    const scene = await loggedIn()
    const { page, account, node } = scene
    await page.evaluate(
      () => ((window.updates = []), hiveauth.on('request', (update) => window.updates.push(update)), 0),
    )
    await click(page, PAY, { count: 2 })
    const popup = await screen(scene)
    await inspect(popup, 'link-card', '.link-source')
    expect(await textOf(popup, '.request')).toMatch(
      new RegExp(`link on ${scene.origin}. Anyone could[^]*1.5[^]*bob[^]*as @${account}`),
    )
    expect(await popup.evaluate(() => document.body.textContent)).not.toContain(LINK_ORIGIN)
    expect(await scene.cards()).toHaveLength(1)
    expect(scene.sent('auth_req')).toHaveLength(1)

    await send(scene)
    await scene.scan(LINK_ORIGIN)
    await expect.poll(() => notice(page)).toMatch(/^Done/)
    expect(node.transactions).toMatchObject([
      { operations: [['transfer', { from: account, to: 'bob', amount: '1.500 HBD' }]] },
    ])
    expect(await page.evaluate(() => window.updates)).toEqual([])
    expect(await heard(page)).toEqual([])

    const blog = await scene.open('blog')
    await click(blog, PAY)
    const paid = await screen(scene)
    await inspect(paid, 'link-paid', '.notice.grave')
    expect(await textOf(paid, '.request')).toMatch(new RegExp(`You already paid this on .+, from @${account}`))
    expect(await paid.$('.receiver-note')).toBeNull()
    const again = await send(scene)
    await inspect(again, 'link-again', '[data-stage=asking]')
    expect(await textOf(again, '.request')).toContain('You have already signed this')
    // Its middle is where Send to phone was, so a click there this soon would count as the second half of a double click.
    await again.click('.primary', { offset: { x: 6, y: 6 } })
    await expect.poll(() => notice(blog)).toMatch(/^Done/)
    expect(scene.sent('sign_req')).toHaveLength(1)

    await click(blog, VOTE)
    await send(scene)
    await expect.poll(() => node.transactions).toHaveLength(2)
    expect(scene.sent('auth_req')).toHaveLength(2)
    expect(await blog.call('getSessions')).toEqual([])
    expect(await blog.call('broadcast', scene.vote())).toMatchObject({ error: { code: 'not_logged_in' } })
    const rows = (await bridge.command('activity')).filter(({ origin }) => origin === LINK_ORIGIN)
    expect(rows.map(({ summary }) => summary.at(-1).args)).toEqual([[scene.originOf('blog')], [scene.origin]])
  })

  test('Hivesigner’s page gets an offer, HP is converted, the account can be changed, and the tab returns', async () => {
    const scene = await loggedIn({ account: 'alice', wallet: { accounts: ['alice', 'carol'] } })
    const { page, node } = scene
    const back = 'https://hivesigner.com/thanks?id={{id}}&block={{block}}'
    const link = hivesigner.sign(
      'delegateVestingShares',
      { delegator: '', delegatee: 'bob', vesting_shares: '50 HP' },
      back,
    )
    await page.bringToFront()
    await goTo(page, link)
    await expect.poll(() => notice(page)).toMatch(/50.HP to @bob\s+Sign with your phone/)
    await photograph(page, 'link-offer')
    const accept = async () => page.mouse.click(...(await noticeIn(bridge, page.url())).centre)
    await page.evaluate(() => document.querySelectorAll('*').forEach((element) => element.click()))
    expect(await scene.cards()).toEqual([])

    await accept()
    await bridge.command('cancel', { id: (await asked(scene)).id })
    await bridge.closePopups()
    await page.bringToFront()
    await expect.poll(() => notice(page)).toContain('Sign with your phone')
    await accept()
    const popup = await send(scene, 'Change account')
    await inspect(popup, 'link-account', '[name=account]')
    expect(await textOf(popup, '.request')).toMatch(new RegExp(`link on ${scene.origin}[^]*tab goes to hivesigner.com`))
    expect(await textOf(popup, '.request')).not.toContain('Send to phone')
    await popup.type('[name=account]', '@Carol\n')
    await press(popup, 'Send to phone')
    await scene.scan(LINK_ORIGIN)
    await expect.poll(() => page.url()).toContain('/thanks')
    const [{ id, block, operations }] = node.transactions
    expect(page.url()).toBe(`https://hivesigner.com/thanks?id=${id}&block=${block}`)
    expect(operations).toEqual([
      ['delegate_vesting_shares', { delegator: 'carol', delegatee: 'bob', vesting_shares: '82631.578507 VESTS' }],
    ])
  })

  test('the offer follows Hivesigner’s address, and is there again after going back', async () => {
    const scene = await loggedIn()
    const { page } = scene
    const link = hivesigner.sign('vote', { author: 'bob', permlink: 'post' })
    await page.bringToFront()
    await goTo(page, link)
    await expect.poll(() => notice(page)).toContain('Sign with your phone')
    await page.evaluate(() => history.pushState(null, '', '/about'))
    await expect.poll(() => notice(page)).toBe('')
    await page.evaluate(() => history.back())
    await expect.poll(() => notice(page)).toContain('Sign with your phone')

    await goTo(page, scene.origin)
    startLeaving(page, () => history.back())
    const offer = () => noticeIn(bridge, link)
    await expect.poll(offer).toMatchObject({ text: expect.stringContaining('Sign with your phone') })
    await page.mouse.click(...(await offer()).centre)
    await asked(scene)
  })

  test('a link that names its account keeps it, outlives the background, and meets the guards', async () => {
    const scene = await loggedIn({ account: 'alice' })
    await click(scene.page, 'hive://sign/transfer?from=alice&to=bdhivesteen&amount=9%20HIVE&memo=1')
    const { id } = await scene.card('naming', LINK_ORIGIN)
    await bridge.command('name', { id, account: 'carol' })
    await bridge.command('decide', { id, choice: 'send', topic: 'carol' })
    await expect.poll(async () => (await bridge.stored()).requests.map((request) => request.id)).toContain(id)
    await bridge.background.kill()
    await expect.poll(() => scene.cards().catch(() => [])).toMatchObject([{ stage: 'naming', account: 'alice' }])
    const popup = await send(scene)
    await scene.scan(LINK_ORIGIN)
    await expect.poll(() => textOf(popup, '.request')).toContain('Did you mean @bdhivesteem?')
    expect(scene.sent('sign_req')).toEqual([])
  })

  test('nothing comes of a scripted click, an unclear link, a blocked site, or links that are turned off', async () => {
    const scene = await loggedIn()
    const { page } = scene
    await addLink(page, PAY)
    await page.evaluate((href) => {
      document.querySelector('a').click()
      performance.dispatchEvent(new CustomEvent('hiveauth-bridge:call', { detail: `900 link:open  ${href}` }))
    }, PAY)
    await click(page, 'hive://sign/transfer?to=bob&amount=1,500%20HIVE')
    await expect.poll(() => notice(page)).toContain('The amount in the link is unclear.')
    await photograph(page, 'link-refused')
    expect(await scene.cards()).toEqual([])

    await click(page, VOTE)
    await press(await screen(scene), 'Block site')
    await expect.poll(scene.cards).toEqual([])
    await bridge.closePopups()
    await click(page, PAY)
    await expect.poll(() => notice(page)).toContain('unblock it')
    await bridge.command('unblock', { origin: scene.origin })

    const popup = await scene.popup()
    await press(popup, 'Settings')
    await (await popup.waitForSelector('[name=links]')).click()
    await expect.poll(async () => (await bridge.command('settings')).links).toBe(false)
    await click(page, VOTE)
    await expect.poll(() => heard(page)).toEqual([PAY, VOTE])
    expect(await scene.cards()).toEqual([])
    expect(scene.sent('sign_req')).toEqual([])
  })

  test('the demo’s payment link comes back with its transaction', async () => {
    const scene = await loggedIn({ account: 'alice' })
    const site = await startSite(scene, bridge.readCode)
    onTestFinished(site.close)
    await scene.page.goto(`${site.origin}/links.html`)
    await scene.page.bringToFront()
    await scene.page.click('#pay')
    await send(scene)
    await scene.scan(LINK_ORIGIN)
    await expect.poll(() => scene.page.url()).toContain('paid=')
    await expect.poll(() => textOf(scene.page, '#returned')).toContain(scene.node.transactions[0].id)
    await scene.page.bringToFront()
    await photograph(scene.page, 'demo-links')
  })
})

describe('beside a desktop wallet, in Spanish', () => {
  const look = useLook({ language: 'es' }, 'links', { desktopWallet: 'keychain' })
  const { bridge, inspect } = look
  const { asked, screen } = tools(look)

  test('the site’s choice says who gets a link', async () => {
    const scene = await bridge.scene()
    const { page, origin } = scene
    await expect.poll(async () => (await bridge.command('settings')).hasDesktopWallet).toBe(true)
    await click(page, ENCODED)
    await expect.poll(() => heard(page)).toEqual([ENCODED])
    // Keychain would cancel this click, and show nothing.
    await click(page, VOTE)
    await bridge.command('cancel', { id: (await asked(scene)).id })
    await bridge.closePopups()
    await bridge.command('chooseSigner', { origin, signer: 'split' })
    await click(page, ENCODED)
    const popup = await screen(scene)
    await inspect(popup, 'link-no-account', '[name=account]')
    expect(await heard(page)).toEqual([ENCODED])
    scene.node.missing.push('nobody')
    await popup.type('[name=account]', 'nobody\n')
    await expect.poll(() => textOf(popup, '.feedback')).toContain('Esa cuenta no existe')
  })

  test.each([
    [
      'an area',
      (href) =>
        `<img usemap="#m" width="80" height="80" src="data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg'/>"><map name="m"><area shape="default" href="${href}"></map>`,
    ],
    [
      'a link in SVG',
      (href) => `<svg width="80" height="80"><a xlink:href="${href}"><rect width="80" height="80"/></a></svg>`,
    ],
  ])('%s counts as a link, and comes to the phone', async (_, markup) => {
    const scene = await bridge.scene()
    await scene.page.bringToFront()
    await scene.page.evaluate((html) => void (document.body.innerHTML = html), markup(ENCODED))
    await scene.page.click('img, svg')
    expect((await asked(scene)).summary[0].key).toBe('opTransfer')
  })

  test('a site that calls window.hiveauth, and any site once the wallet is removed, is said to use the phone', async () => {
    const scene = await bridge.scene()
    await scene.login()
    const signer = async () => {
      const popup = await look.openScreen(scene, scene.page)
      await expect
        .poll(() => popup.evaluate(() => document.querySelector('#current-site')?.textContent))
        .toContain('firma tu teléfono')
      return [popup, await textOf(popup, '#current-site summary strong')]
    }
    const [popup, named] = await signer()
    await inspect(popup, 'site-uses-phone', '#current-site')
    await bridge.command('chooseSigner', { origin: scene.origin, signer: 'desktop' })
    await bridge.browser.uninstallExtension(bridge.desktopId)
    await bridge.closePopups()
    await scene.page.reload()
    expect([named, (await signer())[1]]).toEqual(['Teléfono', 'Teléfono'])
    await bridge.closePopups()
    await click(scene.page, ENCODED)
    expect([(await asked(scene)).stage, await heard(scene.page)]).toEqual(['naming', []])
  })
})
