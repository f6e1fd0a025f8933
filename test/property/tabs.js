import { signatureFor, transactionFor } from './network.js'

const transfer = (from, memo) => [['transfer', { from, to: 'bob', amount: '1.000 HIVE', memo }]]

const CALLS = [
  (account, mark) => ['broadcast', { account, operations: transfer(account, mark) }],
  (account, mark) => ['broadcast', { account, operations: [['vote', { voter: account, permlink: mark }]] }],
  (account, mark) => ['broadcast', { account, operations: transfer(account, mark), confirm: true }],
  (account, mark) => ['signChallenge', { account, challenge: mark }],
  (account, mark) => ['login', { account, challenge: mark, fresh: true }],
  (account) => ['login', account],
  (account, mark) => ['requestTransfer', { request_id: 1, before: [account, 'bob', '1.000', mark, 'HIVE'] }],
  (_, mark) => ['requestVote', { request_id: 1, before: [null, mark, 'bob', 100] }],
]

/** Four tabs on three sites, each doing what the content script does, with its messages held in queues. */
export function createTabs(host, network, violate) {
  const calls = []
  const tabs = ['a', 'a', 'b', 'c'].map((site) => ({ caller: { role: 'page', origin: `https://${site}.test` } }))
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
    const call = calls.find(({ message }) => message.id === reply.id)
    if (call.tab !== tab) violate("a tab got another tab's answer")
    if (call.reply) violate('a call settled twice')
    call.reply = reply
    tab.port.up.push({ type: 'received', id: reply.id })
  }

  /** The same view of a reply from either API. */
  function outcomeOf({ error, value }) {
    if (error) return error
    if (value.success === false)
      return { code: value.error.code ?? value.error, mayHaveBroadcast: value.mayHaveBroadcast }
    return { code: 'ok', id: value.id ?? value.result?.id, proof: value.proof ?? (value.signature && value) }
  }

  function judge({ mark, reply, message }) {
    const { code, id, proof, mayHaveBroadcast } = outcomeOf(reply)
    const verdict = network.verdicts.get(mark)
    const isBroadcast = !/login|signChallenge/.test(message.method)
    const approved = verdict === 'approve' || verdict === 'replay'
    if (code === 'ok' && message.args.includes(mark) && !approved) violate(`${mark} succeeded without approval`)
    if (code === 'ok' && isBroadcast && id !== transactionFor(mark)) violate(`${mark} got another call's answer`)
    if (proof && proof.signature !== signatureFor(mark).challenge) violate(`${mark} got another call's answer`)
    if (code !== 'ok' && isBroadcast && mayHaveBroadcast !== true && network.sent.has(mark) && verdict !== 'reject') {
      violate(`${mark} was called safe to retry`)
    }
    return `${isBroadcast ? 'broadcast' : 'other'} ${code}`
  }

  tabs.forEach(connect)
  return {
    call(pick) {
      const tab = tabs[pick % tabs.length]
      if (!tab.port) return
      const mark = `mark-${calls.length}`
      const [method, args] = CALLS[(pick >> 2) % CALLS.length](pick & 32 ? 'bot' : 'alice', mark)
      const message = { type: 'call', id: mark, method, args: JSON.stringify(args), gesture: '', resumed: false }
      postCall(calls[calls.push({ tab, mark, message }) - 1])
    },
    abort(pick) {
      const waiting = tabs.flatMap(waitingIn)
      const call = waiting[pick % waiting.length]
      if (!call) return
      call.message.aborted = true
      call.tab.port?.up.push({ type: 'abort', id: call.mark })
    },
    /** Moves one message in each direction for each tab. */
    exchange() {
      const busy = tabs.filter(({ port }) => port && port.up.length + port.down.length > 0)
      for (const tab of busy) {
        const { up, down, post } = tab.port
        if (down.length > 0) receive(tab, down.shift())
        if (up.length > 0) host.pages.receive(tab.caller, up.shift(), post)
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
    /** Checks every call's end, and names each outcome. */
    judgeAll() {
      if (tabs.flatMap(waitingIn).length > 0) violate('a call never settled')
      return calls.filter(({ reply }) => reply).map(judge)
    },
  }
}
