import { CommunityOperation, FollowOperation, ResourceCreditsOperation } from '@hiveio/wax'
import { expect, test } from 'vitest'
import { changesIn } from '../../../src/describe/authorities.ts'
import { clip } from '../../../src/describe/phrases.ts'
import { summarise } from '../../../src/describe/summary.ts'
import { broadcastTask } from '../../../src/hive/operations/index.ts'
import { formatValue, localeFor } from '../../../src/ui/shared/formats.ts'
import { like, OPERATIONS } from '../../support/operations.js'
import { wax } from '../../support/wax.js'
import { inWords } from '../../support/words.js'

const rate = { hive: '187654321.987 HIVE', vests: '310123456789.123456 VESTS' }
const linesOf = (operations, { length = 'full', facts = { rate }, language } = {}) =>
  summarise({ task: broadcastTask(operations), account: 'alice' }, length, facts).map((line) => inWords(line, language))

test('every operation has words, in both languages', () => {
  expect(OPERATIONS.flatMap((operation) => linesOf([operation], { language: 'es' })).join()).not.toMatch(
    /undefined|\[object/,
  )
  const undated = (lines) =>
    lines
      .join(' / ')
      .replace(/\w+ \d+, 2030, \d+:\d+\s[AP]M/g, '<date>')
      .replace(/STM\w+/g, '<key>')
  expect(OPERATIONS.map((operation) => undated(linesOf([operation]))).join('\n')).toMatchSnapshot()
})

test('VESTS are HP once a rate is known, and VESTS until then', () => {
  const delegation = [like('delegate_vesting_shares')]
  expect(linesOf(delegation, { length: 'brief' })).toEqual(['Delegate 100 HP to @bob', 'Exactly 165,263.157014 VESTS'])
  expect(linesOf(delegation, { facts: {} })[0]).toBe('Delegate 165,263.157014 VESTS to @bob')
})

test.each([
  ['1234567.500', 'en', '1,234,567.500'],
  ['1234567.500', 'es', '1\u202F234\u202F567.500'],
  ['90071992547409931.00000001', 'en', '90,071,992,547,409,931.00000001'],
  ['007', 'en', '007'],
])('%s in %s is %s', (number, locale, written) => expect(formatValue({ number }, locale)).toBe(written))

test("the browser's region is followed within the popup's language", () => {
  expect([localeFor('es', 'es-MX'), localeFor('en', 'de-DE')]).toEqual(['es-MX', 'en'])
})

function fromWax(builder) {
  const transaction = wax.createTransactionWithTaPoS('04c507a8c7fe5be96be64ce7c86855e1806cbde3', '2030-01-31T00:00:00')
  return JSON.parse(transaction.pushOperation(builder.authorize('alice')).toLegacyApi()).operations
}

const social = (id, json) => [like('custom_json', { id, json: JSON.stringify(json) })]
const [follow, community] = [() => new FollowOperation(), () => new CommunityOperation()]

test.each([
  [fromWax(follow().followBlog('alice', 'bob')), 'Follow @bob'],
  [fromWax(follow().followBlog('alice', 'bob', 'carol')), 'Follow @bob, @carol'],
  [fromWax(follow().unfollowBlog('alice', 'bob')), 'Unfollow or unmute @bob'],
  [fromWax(follow().muteBlog('alice', 'bob')), 'Mute @bob'],
  [fromWax(follow().blacklistBlog('alice', 'bob')), 'Put @bob on your blacklist'],
  [fromWax(follow().reblog('alice', 'bob', 'p')), 'Reblog @bob/p'],
  [fromWax(community().subscribe('hive-1')), 'Join the community hive-1'],
  [fromWax(community().pinPost('hive-1', 'bob', 'p')), 'Pin @bob/p in hive-1'],
  [fromWax(community().flagPost('hive-1', 'bob', 'p', 'spam')), 'Report @bob/p to the moderators of hive-1 / spam'],
  [fromWax(community().setUserTitle('hive-1', 'bob', 'Chef')), 'Give @bob the title “Chef” in hive-1'],
  [
    fromWax(community().setRole('hive-1', 'bob', 'admin')),
    'Give @bob the role “admin” in hive-1 / That role has lasting power over the community.',
  ],
  [
    fromWax(new ResourceCreditsOperation().delegate('alice', 5e9, 'bob')),
    'Delegate 5,000,000,000 RC to each of: @bob / This is the new total. It replaces any earlier delegation to them.',
  ],
  [fromWax(new ResourceCreditsOperation().removeDelegation('alice', 'bob')), 'End the RC delegation to @bob'],
  [social('follow', ['follow', { follower: 'alice', following: 'bob', what: [] }]), 'Unfollow or unmute @bob'],
  [
    social('reblog', ['reblog', { account: 'alice', author: 'bob', permlink: 'p', delete: 'delete' }]),
    'Undo the reblog of @bob/p',
  ],
  [social('notify', ['setLastRead', { date: '2030-01-31T00:00:00' }]), 'Mark your notifications as read'],
])('social action %# has its words', (operations, words) => expect(linesOf(operations).join(' / ')).toBe(words))

const call = (name, contractPayload) => ({
  contractName: name.split(' ')[0],
  contractAction: name.split(' ')[1],
  contractPayload,
})
const engine = (json) => [
  ['custom_json', { required_auths: ['alice'], id: 'ssc-mainnet-hive', json: JSON.stringify(json) }],
]
const leo = { symbol: 'LEO', quantity: '5000' }
const nfts = [{ symbol: 'CITY', ids: ['1', '22'] }]
const listed = { symbol: 'CITY', nfts: ['1'] }

test.each([
  ['tokens transfer', { ...leo, to: 'mallory', memo: '' }, 'Transfer 5,000 LEO to @mallory'],
  ['tokens issue', { ...leo, to: 'bob' }, 'Issue 5,000 LEO to @bob'],
  ['tokens stake', { ...leo, to: 'bob' }, 'Stake 5,000 LEO for @bob'],
  ['tokens unstake', leo, 'Unstake 5,000 LEO'],
  ['tokens cancelUnstake', { txID: 'ab' }, 'Cancel the unstaking ab'],
  ['tokens delegate', { ...leo, to: 'bob' }, 'Delegate 5,000 LEO to @bob'],
  ['tokens undelegate', { ...leo, from: 'bob' }, 'Take back 5,000 LEO delegated to @bob'],
  ['market buy', { ...leo, price: '0.10' }, 'Buy 5,000 LEO at 0.10 SWAP.HIVE each'],
  ['market sell', { ...leo, price: '2', expiration: 60 }, 'Sell 5,000 LEO at 2 SWAP.HIVE each / For 60 seconds'],
  ['market marketBuy', leo, 'Spend 5,000 SWAP.HIVE on LEO, at any price'],
  ['market marketSell', leo, 'Sell 5,000 LEO, at any price'],
  ['market cancel', { type: 'buy', id: 'ab' }, 'Cancel the market order ab'],
  ['nft transfer', { nfts, to: 'bob' }, 'Transfer the NFTs CITY #1, #22 to @bob'],
  ['nft delegate', { nfts, to: 'bob' }, 'Lend the NFTs CITY #1, #22 to @bob'],
  ['nft undelegate', { nfts }, 'Take back the lent NFTs CITY #1, #22'],
  ['nft burn', { nfts }, 'Destroy the NFTs CITY #1, #22'],
  [
    'nftmarket sell',
    { ...listed, price: '2.5', priceSymbol: 'BEE', fee: 500 },
    'Offer the NFTs CITY #1 at 2.5 BEE each, less a fee of 5%',
  ],
  ['nftmarket changePrice', { ...listed, price: '3' }, 'Change the price of the NFTs CITY #1 to 3 each'],
  ['nftmarket cancel', listed, 'Take the NFTs CITY #1 off the market'],
  [
    'nftmarket buy',
    { ...listed, marketAccount: 'bob' },
    'Buy the NFTs CITY #1, at any price / The market’s fee goes to @bob',
  ],
])("Hive Engine's %s reads the same singly and in a list", (name, payload, words) => {
  for (const json of [call(name, payload), [call(name, payload)]]) expect(linesOf(engine(json)).join(' / ')).toBe(words)
})

const theft = call('tokens transfer', { ...leo, to: 'mallory' })

test.each([
  [[call('airdrops claim', {}), theft], true],
  [call('tokens transfer', { ...theft.contractPayload, extra: 'x'.repeat(5000) }), true],
  [['odd', theft], true],
  [call('tokens transfer', { ...theft.contractPayload, quantity: '5e3' }), false],
  [call('tokens transfer', { ...theft.contractPayload, to: 'bob, but really mallory' }), false],
  [call('nft transfer', { nfts, to: 'bob', toType: 'contract' }), false],
])('what is not fully understood is shown whole, in Activity too (%#)', (json, hasWords) => {
  for (const length of ['full', 'brief']) {
    const lines = linesOf(engine(json), { length })
    expect([lines.at(-1), lines.includes('Transfer 5,000 LEO to @mallory')]).toEqual([JSON.stringify(json), hasWords])
  }
})

test('Activity keeps everything that moves funds, with its memo unless that is private, and sums up a long list of votes', () => {
  const transfers = linesOf([...Array(30).fill(like('transfer')), ...engine(Array(20).fill(theft))], {
    length: 'brief',
  })
  expect([transfers.length, transfers[1]]).toEqual([80, 'Memo: hi'])
  expect(linesOf([like('transfer', { memo: '#secret' })], { length: 'brief' })[1]).toBe(
    'A memo that starts with #, not kept here',
  )
  expect(linesOf(Array(30).fill(like('vote')), { length: 'brief' }).slice(3)).toEqual(['And 27 more'])
  expect(linesOf([like('transfer', { from: 'carol' })])).toContain('On behalf of @carol')
})

test("a transaction's card has its long texts whole, since the phone shows none", () => {
  const operations = [like('comment', { body: 'x'.repeat(5000), json_metadata: '{"tags":["a"]}' })]
  const phrases = summarise({ task: { type: 'transaction', transaction: { operations } }, account: 'alice' }, 'full')
  expect(phrases.slice(-2).map((line) => inWords(line))).toEqual(['x'.repeat(5000), '{"tags":["a"]}'])
})

test('beneficiaries are warned of above half, and an authority only if it changes', () => {
  const options = (weight) => [
    like('comment_options', { extensions: [[0, { beneficiaries: [{ account: 'bob', weight }] }]] }),
  ]
  expect([5000, 5001].map((weight) => /Beneficiaries take/.test(linesOf(options(weight))))).toEqual([false, true])

  const [, update] = OPERATIONS.find(([name, { posting }]) => name === 'account_update' && posting)
  const current = { name: 'alice', ...update }
  const linesWith = (posting) => linesOf([['account_update', update]], { facts: { current: { ...current, posting } } })
  expect(linesWith(update.posting)).toEqual(['Update your profile'])
  expect(
    linesWith({
      ...update.posting,
      account_auths: [
        ['amy', 1],
        ['bob', 1],
      ],
    }).filter((line) => !line.includes('@bob')),
  ).toEqual(['Give @zed your posting authority', 'Take your posting authority away from @amy'])
  expect(changesIn(update, {})).toMatchObject([{ role: 'posting', before: undefined }])
})

test('a clipped text counts hidden characters at the length that they are shown', () => {
  expect([clip('short', 8), clip('a\u202E\u202Eb', 10), clip('www.bank.test', 9, 'end')]).toEqual([
    'short',
    'a\u202E…',
    '…bank.test',
  ])
})
