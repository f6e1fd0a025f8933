import { FORGED_ID, signatureFor } from './network.js'

/** The same view of a reply from either API. */
export function outcomeOf({ error, value }) {
  if (error) return error
  if (typeof value !== 'object') return { code: 'ok' }
  if (value.success === false)
    return { code: value.error.code ?? value.error, mayHaveBroadcast: value.mayHaveBroadcast }
  return { code: 'ok', id: value.id ?? value.result?.id, proof: value.proof ?? (value.signature && value) }
}

export const isBroadcast = ({ message }) => !/login|signChallenge/.test(message.method)

/** Checks one call's end, and names it. */
export function judgeCall(call, { network, chain, violate }) {
  const { mark, reply, message } = call
  const { code, id, proof, mayHaveBroadcast } = outcomeOf(reply)
  const verdict = network.verdicts.get(isBroadcast(call) ? message.id : mark)
  if (!isBroadcast(call)) {
    const isApproved = verdict === 'approve' || verdict === 'replay'
    if (code === 'ok' && message.args.includes(mark) && !isApproved) violate(`${mark} succeeded without approval`)
    if (proof && proof.signature !== signatureFor(mark).challenge) violate(`${mark} got another call's answer`)
    return `other ${code}`
  }
  const isReal = chain.transactions.some((found) => found.id === id && found.mark === mark)
  // Only a confirmation can see through a forged id before the page has its answer.
  const isExcused = id === FORGED_ID && !message.args.includes('"confirm"')
  if (code === 'ok' && !isReal && !isExcused) violate(`${mark} got another call's answer`)
  if (code !== 'ok' && mayHaveBroadcast !== true && network.sent.has(message.id) && verdict !== 'reject') {
    violate(`${mark} was called safe to retry`)
  }
  return code === 'ok' && /lose|stall/.test(verdict) ? 'broadcast found' : `broadcast ${code}`
}

/** One intent makes at most one transaction unless the user says otherwise, and the activity agrees with the chain. */
export function judgeChain({ chain, host, consents, violate }) {
  // A call that names no account may mean another one after a new login. A vote that lands twice counts once.
  for (const {
    mark,
    operations: [[name, { from }]],
  } of chain.transactions) {
    const made = chain.transactions.filter(
      (found) => found.mark === mark && found.operations[0][1].from === from,
    ).length
    const allowed = 1 + consents.filter((other) => other === mark).length
    if (name !== 'vote' && made > allowed) violate(`${mark} was paid ${made} times`)
  }
  return [...host.disk.activity.values()].flatMap(({ order, finding, transaction }) => {
    const { call, mark } = host.rows.get(order) ?? {}
    const isReal = chain.transactions.some((found) => found.id === transaction && found.mark === mark)
    const own = chain.transactions.find((found) => found.call === call)
    const isCredited = own && [...host.disk.activity.values()].some((row) => row.transaction === own.id)
    if (finding?.is === 'through' && call && !isReal) violate(`${mark} is said to have gone through`)
    if (/absent|missing/.test(finding?.is) && own && !isCredited) violate(`${mark} is said not to be on the chain`)
    if (/missing|differs/.test(finding?.is) && isReal) violate(`${mark} is flagged for nothing`)
    return finding ? `finding ${finding.is}` : []
  })
}
