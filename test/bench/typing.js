// Someone votes on a post and at once types a reply, twenty times over, with the default settings.
import { setTimeout as sleep } from 'node:timers/promises'
import { printVerdict } from './report.js'
import { setStage, until } from './stage.js'

const VOTES = 20
/** It takes about two seconds to type, so the notice appears and changes meanwhile. */
const REPLY = 'Thank you, I enjoyed reading this one. '
const APPROVE_AFTER_MS = 1400

function buildBlog() {
  document.body.innerHTML = '<button>Vote</button><textarea></textarea>'
  window.results = []
  let votes = 0
  document.querySelector('button').onclick = () => {
    document.querySelector('textarea').focus()
    window.hive_keychain.requestVote('alice', `post-${++votes}`, 'bob', 10000, ({ success }) =>
      window.results.push(success),
    )
  }
}

async function voteAndType(name) {
  const { browser, control, page, wallet, scan } = await setStage({ browser: name })
  const popups = () =>
    control.evaluate(() => chrome.extension.getViews().filter((view) => view.location.href.includes('popup')).length)
  wallet.kind = 'keychain'
  await Promise.all([page.evaluate(() => hiveauth.login({ account: 'alice', fresh: true })), scan()])
  // The login's popup closes, and the phone's pause after a login ends.
  await sleep(4000)
  wallet.policy = 'ask'
  await page.bringToFront()
  await page.evaluate(buildBlog)
  let opened = 0
  for (let made = 1; made <= VOTES; made++) {
    await page.click('button')
    const approving = wallet.nextPrompt().then(async (prompt) => {
      await sleep(APPROVE_AFTER_MS)
      opened += await popups()
      prompt.approve()
    })
    await Promise.all([page.keyboard.type(REPLY, { delay: 50 }), approving])
    await until(() => page.evaluate((made) => window.results.filter(Boolean).length === made, made))
  }
  const typed = await page.$eval('textarea', ({ value }) => value)
  await browser.close()
  printVerdict(`${name}: popups`, opened, { must: 0, unit: '' })
  printVerdict(`${name}: keys lost of ${REPLY.length * VOTES}`, REPLY.length * VOTES - typed.length, {
    must: 0,
    unit: '',
  })
}

export async function countInterruptions() {
  console.log(`\n${VOTES} votes while typing replies`)
  for (const name of ['chrome', 'firefox']) await voteAndType(name)
}
