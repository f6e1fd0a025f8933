/** What the user must have been told of a receiver, each time that it is paid. */
const DUE = { bittres: 'concernListed', bdhivesteem: 'concernCoin' }

/** Nothing that a guard holds may reach the wallet without the user's answer to that very guard. */
export function watchAgreements({ network, host, violate }) {
  const given = []
  const sent = []
  const sessionKey = (origin) => host.engine.state.sessions.get(origin)?.get('alice')?.key

  network.onBroadcast = ({ call, key, mark, frame, payload }) => {
    const { to, memo } = payload.ops[0][1]
    const due = [
      ...(DUE[to] ? [[DUE[to], (one) => one.call === call]] : []),
      // A look-alike is not asked about again once the user has paid it.
      ...(to === 'bdhivesteen' ? [['concernLikeExchange', () => true]] : []),
      ...(memo?.startsWith('#') ? [['concernMemo', (one) => one.key === key]] : []),
    ]
    for (const [concern, counts] of due) {
      const covers = (one) =>
        one.concern === concern || (concern === 'concernListed' && one.concern === 'concernUnchecked')
      if (!given.some((one) => covers(one) && counts(one))) violate(`${mark} was sent with no answer to ${concern}`)
      sent.push(`sent after ${concern}`)
    }
    if (memo?.startsWith('#') && !frame.token) violate(`${mark} went to a wallet that publishes its memo`)
  }

  function note({ id, origin, question }) {
    for (const { key } of question.concerns)
      given.push({ concern: key, call: id.split(' ')[1], key: sessionKey(origin) })
  }

  return { note, sent }
}
