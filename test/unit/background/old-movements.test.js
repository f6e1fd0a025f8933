import { expect, test } from 'vitest'
import { movementsInWords } from '../../../src/background/storage/old-movements.ts'
import { summarise } from '../../../src/describe/summary.ts'
import { movementsIn } from '../../../src/hive/operations/movements/index.ts'
import { engine, game, like, OPERATIONS } from '../../support/operations.js'

const LEO = { symbol: 'LEO', quantity: '2.50' }
const RATE = { hive: '1.000 HIVE', vests: '2.000000 VESTS' }

/** The words of a claim, a cancellation or a new account's delegation do not say what their movements do. */
const SAID_IN_FULL = OPERATIONS.filter(([name]) => !/^claim_reward|cancel|with_delegation/.test(name))

// prettier-ignore
test.each([
  ...SAID_IN_FULL.map((operation) => [[operation]]),
  [[like('transfer', { from: 'carol' }), like('transfer', { to: 'eve', memo: '' }), like('transfer_to_savings', { to: 'alice' })]],
  [[engine('tokens transfer', { ...LEO, to: 'bob', memo: 'hi' }), engine('tokens delegate', { ...LEO, to: 'bob' })]],
  [[engine('market buy', { ...LEO, price: '0.12' }), engine('market sell', { ...LEO, price: '1' })]],
  [[engine('nft transfer', { to: 'bob', nfts: [{ symbol: 'CITY', ids: ['7', '8'] }, { symbol: 'STAR', ids: ['1'] }] })]],
  [[game('sm_token_transfer', { to: 'bob', qty: 5, token: 'DEC' }), game('sm_gift_cards', { to: 'bob', cards: ['A', 'B'] })]],
  [[game('sm_gift_packs', { to: 'bob', qty: 2, edition: 7 }), game('sm_purchase', { type: 'pack', qty: 2, currency: 'DEC' })]],
])('the words of %j give the movements that its operations have', (operations) => {
  const summary = summarise({ task: { type: 'broadcast', keyType: 'active', operations }, account: 'alice' }, 'brief', { rate: RATE })
  const comparable = (one) => ({ ...one, refills: undefined, to: one.kind === 'own' ? undefined : one.to })
  expect(movementsInWords(summary, 'alice').map(comparable)).toEqual(movementsIn(operations).map(comparable))
})

test("format 1's amounts are texts, and a page could put anything in them", () => {
  const transfer = (amount) => ({ key: 'opTransfer', args: [amount, 'bob'] })
  const summary = [transfer('1.500 HBD'), transfer('{"a":1}'), { key: 'opTransfer' }]
  expect(movementsInWords(summary, 'alice')).toMatchObject([
    { kind: 'paid', via: 'transfer', from: 'alice', to: 'bob', amount: '1.500', asset: 'HBD' },
    { to: 'bob' },
    { from: 'alice' },
  ])
})
