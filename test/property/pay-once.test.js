// "One intent, one payment", as seen from outside. It knows what sites, the user and the chain see, and nothing of how
// the extension decides.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { cardsOf } from '../../src/background/popup/cards.ts'
import { OPEN_LINK } from '../../src/messages/page.ts'
import { HEALTHY } from './chain.js'
import { outcomeOf } from './verdicts.js'
import { createWorld } from './world.js'

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000]
const WAITS = [0, 100, SECOND, 3 * SECOND, 12 * SECOND, 50 * SECOND, 9 * MINUTE, 11 * MINUTE]
const SLEEPS = [SECOND, 40 * SECOND, 9 * MINUTE, 11 * MINUTE, HOUR, 23 * HOUR, 30 * DAY]
/** A site stops waiting for an answer after this long, and misses whatever comes later. */
const SITE_WAITS_MS = 30 * SECOND
/** The user approves, and then the answer arrives, is lost, is an error, or is a refusal. */
const APPROVALS = ['approve', 'lose', 'stall', 'close']
const ORIGINS = ['https://a.test', 'https://b.test']
/** Of the model's tabs, the first is on one of those sites and the third on the other. */
const TABS = [0, 2]

// prettier-ignore
const WEIGHTS = {
  pay: 8, retry: 20, approve: 16, flow: 8, exchange: 3, wait: 16, sleep: 6, restart: 4, reload: 2,
  network: 4, cancel: 2, dontPayAgain: 3, clear: 2, switchSigner: 3, crowd: 1,
}
const names = Object.entries(WEIGHTS).flatMap(([name, weight]) => Array(weight).fill(name))
const schedules = fc.array(fc.noBias(fc.tuple(fc.constantFrom(...names), fc.nat(255))), { maxLength: 40, size: 'max' })

const transferOf = ({ amount, memo }) => ({ from: 'alice', to: 'bob', amount: `${amount} HIVE`, memo })
const keychain = (...before) => ({ request_id: 1, before: ['alice', ...before] })
const TRANSACTION = { ref_block_num: 1, expiration: '2037-01-01T00:00:00' }

/** Ways to pay HIVE. `fresh` is different at each try, as what sites take from the clock is. */
const ROUTES = [
  ({ amount, memo }) => ['requestTransfer', keychain('bob', amount, memo, 'HIVE')],
  (payment) => ['broadcast', { operations: [['transfer', transferOf(payment)]] }],
  (payment, fresh) => [
    'requestBroadcast',
    keychain([['transfer_from_savings', { ...transferOf(payment), request_id: fresh }]], 'Active'),
  ],
  (payment, fresh) => {
    const tip = ['transfer', transferOf({ amount: `${fresh}.001`, memo: '' })]
    return ['broadcast', { operations: [tip, ['transfer', transferOf(payment)]] }]
  },
  (payment) => {
    const query = new URLSearchParams({ ...transferOf(payment), redirect_uri: 'https://a.test/thanks' })
    return [OPEN_LINK, ` hive://sign/transfer?${query}`]
  },
  (payment, fresh) => [
    'signTransaction',
    { transaction: { ...TRANSACTION, ref_block_prefix: fresh, operations: [['transfer', transferOf(payment)]] } },
  ],
]

function inGame({ amount, memo }) {
  const json = JSON.stringify({ to: 'bob', qty: amount, token: 'DEC', memo })
  return ['requestCustomJson', keychain('sm_token_transfer', 'Posting', json)]
}

/**
 * Someone who tries a payment again at any moment within a day, until a site has heard in time that it succeeded.
 * Half of the tries differ from the first: in the site, the route or the memo.
 */
function createPayer({ tabs, time }) {
  const intents = []
  let tries = 0

  function send(intent, { tab, route, hasNewMemo } = intent) {
    const payment = { amount: intent.amount, memo: hasNewMemo ? `${intent.mark} try ${tries}` : intent.mark }
    const [method, args] = (intent.isInGame ? inGame : ROUTES[route])(payment, ++tries)
    const [made, press] = [time.now, `press ${tries}`]
    const make = (method, args) => tabs.make(method, args, intent.mark, tab, press)
    const hear = (reply) => (intent.isDone ||= outcomeOf(reply).code === 'ok' && time.now - made < SITE_WAITS_MS)
    const toPhone = () => make(method, { account: 'alice', ...args })
    intent.tries++
    if (method === 'broadcast') toPhone().onReply = hear
    // The site sends what was signed, and shows an error.
    else if (method === 'signTransaction') toPhone().onReply = ({ value }) => value && intent.paidBySite++
    else if (method === OPEN_LINK) {
      make(method, args).onReply = ({ value }) => {
        intent.isPaidOnDesktop ||= value.isPassedOn
        intent.isDone ||= value.returnUrl !== undefined
      }
    } else {
      make('whoSigns', `${method} ${JSON.stringify(args)}`).onReply = (reply) => {
        if (reply.value === 'phone') toPhone().onReply = hear
        // The desktop wallet pays and shows an error. Paying there once more is between the site and that wallet.
        else if (reply.value === 'desktop' || reply.value?.payment) intent.isPaidOnDesktop = true
        else hear(reply)
      }
    }
  }

  const wayOf = (pick) => ({ route: pick % ROUTES.length, tab: TABS[(pick >> 4) & 1], hasNewMemo: pick & 32 })

  return {
    intents,
    pay(pick) {
      const [mark, amount] = [`mark-${intents.length}`, `${intents.length + 1}.000`]
      const intent = {
        ...wayOf(pick),
        mark,
        amount,
        isInGame: pick % 7 === 6,
        began: time.now,
        tries: 0,
        paidBySite: 0,
      }
      send(intents[intents.push(intent) - 1])
    },
    retry(pick) {
      const open = intents.filter(({ isDone, began }) => !isDone && time.now - began < DAY)
      if (open.length > 0) send(open[pick % open.length], pick & 64 ? wayOf(pick) : undefined)
    },
  }
}

/** Plays one schedule. Gives each intent with the number of times that it was paid. */
async function play(schedule) {
  const world = createWorld()
  const { time, chain, network, host, tabs, dispatch, violations } = world
  for (const site of host.engine.state.sessions.values()) site.forEach((session) => (session.expiresAt = Infinity))
  host.disk.sessions.forEach((session) => (session.expiresAt = Infinity))
  const payer = createPayer(world)
  const cards = () => cardsOf(host.engine.state)

  function setSigner(signer) {
    const choices = ORIGINS.map((origin) => ({ origin, signer }))
    dispatch({
      type: 'settings',
      settings: { ...host.engine.state.settings, choices, hasDesktopWallet: true, signActive: true },
    })
  }

  /** The user presses Send to phone for every link and every transaction to sign. */
  async function flow() {
    await world.flow()
    const card = cards().find(
      ({ stage, question, signingLink }) => (signingLink && stage === 'naming') || question?.about === 'transaction',
    )
    if (!card) return
    const bytes = JSON.stringify(Buffer.from(tabs.markOf(card.id)))
    dispatch({ type: 'decide', id: card.id, choice: 'send', topic: card.topic ?? card.account, bytes })
    await flow()
  }

  setSigner('phone')
  await host.wait(20, flow)

  /** The promise is for retries that reach the extension within a day, so none is left on its way past that. */
  async function pauseOf(pick) {
    const ms = SLEEPS[pick % SLEEPS.length]
    if (payer.intents.some(({ began }) => time.now + ms - began >= DAY)) await flow().then(() => host.wait(20, flow))
    return ms
  }

  const actions = {
    pay: async (pick) => (payer.pay(pick), pick < 224 && flow()),
    retry: async (pick) => (payer.retry(pick), pick < 224 && flow()),
    approve: async (pick) => (network.walletAnswers(APPROVALS[pick % 4], pick >> 2), pick < 224 && flow()),
    flow,
    exchange: tabs.exchange,
    wait: (pick) => host.wait(WAITS[pick % WAITS.length], flow),
    async sleep(pick) {
      const ms = await pauseOf(pick)
      network.inflict('drop')
      host.sleep(ms, pick & 8)
    },
    async restart(pick) {
      const ms = pick & 2 ? 150 : await pauseOf(pick)
      host.kill(pick & 1)
      tabs.losePorts()
      time.now += ms
      host.start()
      tabs.reconnect()
    },
    reload: () => tabs.leave(0, true),
    network: (pick) => (chain.faults = { ...HEALTHY, failing: pick & 1 ? ['hived', 'history'] : [] }),
    cancel: (pick) => dispatch({ type: 'cancel', id: cards()[pick % cards().length]?.id }),
    dontPayAgain() {
      const { id, topic } = cards().find(({ question }) => question?.about === 'retry') ?? {}
      dispatch({ type: 'decide', id, topic, choice: 'reuse' })
    },
    clear: () => dispatch({ type: 'activityCleared' }),
    switchSigner: (pick) => setSigner(pick & 1 ? 'desktop' : 'phone'),
    async crowd(pick) {
      for (let n = 0; n < (pick < 32 ? 210 : 5); n++) {
        const vote = ['vote', { voter: 'robot', author: 'bob', permlink: `p${n}`, weight: 1 }]
        tabs.make('broadcast', { account: 'robot', operations: [vote] })
        await flow()
        network.walletAnswers('approve', -1)
      }
    },
  }
  for (const [name, pick] of schedule) await actions[name](pick)
  // Whatever still reaches the phone is approved too.
  for (let round = 0; round < 12; round++) {
    await host.wait(10 * SECOND, flow)
    network.walletAnswers('approve', 0)
  }
  expect(violations).toEqual([])
  return payer.intents.map((intent) => ({
    ...intent,
    paid:
      chain.transactions.filter(({ mark }) => mark === intent.mark).length +
      intent.paidBySite +
      Number(intent.isPaidOnDesktop ?? 0),
  }))
}

test('a retry that is on its way when the site is given the earlier transaction is not sent', async () => {
  const steps = 'pay 0, approve 234, wait 117, wait 23, pay 0, retry 0, wait 148, retry 224, dontPayAgain 0'
  const schedule = steps.split(', ').map((step) => [step.split(' ')[0], Number(step.split(' ')[1])])
  expect(await play(schedule)).toMatchObject([{ tries: 3, paid: 1 }, { paid: 1 }])
})

test('a user who approves everything on the phone, and never presses Send again, pays no intent twice', async () => {
  const numRuns = Number(process.env.SCHEDULES) / 2
  let retriedAndPaid = 0
  const property = fc.asyncProperty(schedules, async (schedule) => {
    const intents = await play(schedule)
    expect(intents.filter(({ paid }) => paid > 1)).toEqual([])
    retriedAndPaid += intents.filter(({ paid, tries }) => paid === 1 && tries > 1).length
  })
  await fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns })
  // An extension that sent nothing would pay nothing twice.
  expect(retriedAndPaid).toBeGreaterThan(numRuns / 3)
})
