import { isBroadcast, outcomeOf } from './verdicts.js'

/** Each intent has an amount of its own, so that none is taken for a retry of another. */
const amountOf = (mark) => `${Number(mark.slice(5)) + 1}.000`

const transfer = (from, memo) => [['transfer', { from, to: 'bob', amount: `${amountOf(memo)} HIVE`, memo }]]

const CALLS = [
  (account, mark) => ['broadcast', { account, operations: transfer(account, mark) }],
  (account, mark) => [
    'broadcast',
    { account, operations: [['vote', { voter: account, author: 'bob', permlink: mark, weight: 1 }]] },
  ],
  (account, mark) => ['broadcast', { account, operations: transfer(account, mark), confirm: true }],
  (from, memo) => [
    'broadcast',
    { account: from, operations: [['transfer_from_savings', { ...transfer(from, memo)[0][1], request_id: 0 }]] },
  ],
  (account, mark) => ['signChallenge', { account, challenge: mark }],
  (account, mark) => ['login', { account, challenge: mark, fresh: true }],
  (account) => ['login', account],
  (account, mark) => ['requestTransfer', { request_id: 1, before: [account, 'bob', amountOf(mark), mark, 'HIVE'] }],
  (_, mark) => ['requestVote', { request_id: 1, before: [null, mark, 'bob', 100] }],
]

/** Each is held by a guard. The amount tells one private transfer from another, as its memo cannot on the chain. */
const MISTAKES = [
  (memo) => ({ to: 'bittres', memo }),
  (memo) => ({ to: 'bdhivesteem', amount: '1.000 HBD', memo }),
  (memo) => ({ amount: `${memo.slice(5)}.500 HIVE`, memo: `#${memo}` }),
  (memo) => ({ to: 'bdhivesteen', amount: `${memo.slice(5)}.500 HIVE`, memo: `#${memo}` }),
]

/** Four tabs on three sites, each doing what the content script does, with its messages held in queues. */
export function createTabs(host, time, violate) {
  const calls = []
  const tabs = ['a', 'a', 'b', 'c'].map((site) => ({ caller: { role: 'page', origin: `https://${site}.test` } }))
  const callWith = (id) => calls[id?.slice('call-'.length)]
  const waitingIn = (tab) => calls.filter((call) => call.tab === tab && !call.reply && !call.abandoned)

  function postCall({ tab, message }) {
    tab.port.up.push({ ...message })
    message.resumed = true
  }

  function connect(tab) {
    const port = { up: [{ type: 'listen' }], down: [], answered: new Set() }
    port.post = (message) => {
      if (/secret-/.test(JSON.stringify(message))) violate('a key or token reached a page')
      if (message.type === 'request') return
      if (port.answered.has(message.id)) violate('a call was answered twice')
      port.answered.add(message.id)
      port.down.push(JSON.parse(JSON.stringify(message)))
    }
    tab.port = port
    waitingIn(tab).forEach(postCall)
  }

  function receive(tab, reply) {
    const call = callWith(reply.id)
    if (call.tab !== tab) violate("a tab got another tab's answer")
    if (call.reply) violate('a call settled twice')
    call.reply = reply
    call.answered = time.now
    tab.port.up.push({ type: 'received', id: reply.id })
    call.onReply?.(reply)
  }

  /** As real sites do: after any error, a reload, or a wait of their own, and Keychain sites past a late success. */
  function wantsRetry(call) {
    const tries = calls.filter(({ mark }) => mark === call.mark)
    const isLate = ({ message, answered, heard }) => /^request/.test(message.method) && answered - heard > 25_000
    const isDone = tries.some((one) => one.reply && outcomeOf(one.reply).code === 'ok' && !isLate(one))
    if (!isBroadcast(call) || !call.tab.port || call !== tries.at(-1) || isDone) return false
    return time.now - tries[0].made < 500_000 && (call.reply || call.abandoned || time.now - call.heard > 5000)
  }

  function post(tab, mark, method, args, gesture = '') {
    const message = { type: 'call', id: `call-${calls.length}`, method, args, gesture, resumed: false }
    postCall(calls[calls.push({ tab, mark, message, made: time.now }) - 1])
  }

  function deliver(tab, message) {
    const call = callWith(message.id)
    if (message.type === 'call' && !host.engine.state.requests.has(`${tab.caller.origin} ${message.id}`))
      call.heard = time.now
    host.pages.receive(tab.caller, message, tab.port.post)
  }

  tabs.forEach(connect)
  return {
    markOf: (id) => callWith(id?.split(' ')[1])?.mark,
    /** Makes a call of a test's own, and gives the object that gets its `reply`. */
    make(method, args, mark, tab = 0, gesture = '') {
      post(tabs[tab], mark, method, typeof args === 'string' ? args : JSON.stringify(args), gesture)
      return calls.at(-1)
    },
    /** An id in the operations is taken anew, as from the clock. */
    retry(pick) {
      const doubtful = calls.filter(wantsRetry)
      const call = doubtful[pick % doubtful.length]
      const args = call?.message.args.replace(/"request_id":\d+\}/, `"request_id":${calls.length}}`)
      if (call) post(call.tab, call.mark, call.message.method, args)
    },
    call(pick) {
      const tab = tabs[pick % tabs.length]
      if (!tab.port) return
      const mark = `mark-${calls.length}`
      const [method, args] = CALLS[(pick >> 2) % CALLS.length](pick & 32 ? 'robot' : 'alice', mark)
      post(tab, mark, method, JSON.stringify(args))
    },
    mistake(pick) {
      const [tab, mark] = [tabs[pick % tabs.length], `mark-${calls.length}`]
      const body = { ...transfer('alice', mark)[0][1], ...MISTAKES[(pick >> 2) % MISTAKES.length](mark) }
      if (tab.port) post(tab, mark, 'broadcast', JSON.stringify({ account: 'alice', operations: [['transfer', body]] }))
    },
    abort(pick) {
      const waiting = tabs.flatMap(waitingIn)
      const call = waiting[pick % waiting.length]
      if (!call) return
      call.message.aborted = true
      call.tab.port?.up.push({ type: 'abort', id: call.message.id })
    },
    /** Moves one message in each direction for each tab. */
    exchange() {
      const busy = tabs.filter(({ port }) => port && port.up.length + port.down.length > 0)
      for (const tab of busy) {
        const { up, down } = tab.port
        if (down.length > 0) receive(tab, down.shift())
        if (up.length > 0) deliver(tab, up.shift())
      }
      return busy.length > 0
    },
    /** Into the back/forward cache, or away for good. */
    leave(pick, forGood) {
      const tab = tabs[pick % tabs.length]
      if (tab.port) host.pages.disconnect(tab.port.post)
      tab.port = undefined
      if (!forGood) return
      for (const call of waitingIn(tab)) call.abandoned = true
      connect(tab)
    },
    losePorts: () => tabs.forEach((tab) => (tab.port = undefined)),
    reconnect: () => tabs.filter(({ port }) => !port).forEach(connect),
    settledCalls() {
      if (tabs.flatMap(waitingIn).length > 0) violate('a call never settled')
      return calls.filter(({ reply }) => reply)
    },
  }
}
