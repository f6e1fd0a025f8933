import hivesigner from 'hivesigner'
import * as hiveUri from 'hive-uri'
import { describe, expect, test } from 'vitest'
import { planLink } from '../../../src/calls/links/plan.ts'
import { readSigningLink } from '../../../src/calls/links/read.ts'
import { returnUrlOf } from '../../../src/calls/links/return-address.ts'
import { summarise } from '../../../src/describe/summary.ts'
import { actorOf, broadcastTask } from '../../../src/hive/operations/index.ts'
import { withAccount } from '../../../src/messages/task.ts'
import { OPERATIONS } from '../../support/operations.js'

const SIGN = 'https://hivesigner.com/sign/'
const read = (link) => readSigningLink(/^\w+:/.test(link) ? link : SIGN + link)
const sent = (link, account = 'alice') => broadcastTask(withAccount(read(link).operations, account)).operations
const encode = (text) =>
  Buffer.from(text)
    .toString('base64')
    .replace(/[+/=]/g, (one) => '-_.'['+/='.indexOf(one)])
const asQuery = (body) =>
  Object.fromEntries(
    Object.entries(body).map(([name, value]) => [name, typeof value === 'object' ? JSON.stringify(value) : value]),
  )

function reasonFor(link) {
  try {
    return `not refused: ${JSON.stringify(read(link))}`
  } catch (error) {
    return error.failure.reason
  }
}

const transfer = ['transfer', { from: '__signer', to: 'bob', amount: '1.000 HIVE', memo: '' }]

describe.each(OPERATIONS.map((operation) => [operation[0], operation]))('%s', (name, operation) => {
  const expected = broadcastTask([operation]).operations

  test('arrives whole in each form that the hivesigner and hive-uri packages make', () => {
    const links = [
      hivesigner.sign(name, asQuery(operation[1])),
      hivesigner.sendOperation(operation, {}),
      hivesigner.sendOperations([operation], {}),
      hiveUri.encodeOp(operation),
      hiveUri.encodeTx(hiveUri.decode(hiveUri.encodeOps([operation])).tx),
    ]
    for (const link of links) {
      expect(sent(link, 'nobody'), link).toEqual(expected)
      expect(read(link).signer).toBe(actorOf(operation))
    }
  })

  test('has its signer filled in as hive-uri does it', () => {
    const link = hiveUri.encodeOp(JSON.parse(JSON.stringify(operation).replaceAll('"alice"', '"__signer"')))
    const { tx } = hiveUri.resolveTransaction(
      hiveUri.decode(link).tx,
      {},
      { signers: ['aaron'], preferred_signer: 'aaron' },
    )
    expect(sent(link, 'aaron')).toEqual(broadcastTask(tx.operations).operations)
  })
})

// prettier-ignore
test.each([
  ['account-witness-vote?witness=bob&approve=1', { account: 'alice', witness: 'bob', approve: true }],
  ['accountWitnessVote?witness=@Bob&approve=0&utm_source=x', { account: 'alice', witness: 'bob', approve: false }],
  ['account_witness_vote?&witness=bob', { account: 'alice', witness: 'bob', approve: true }],
  ['vote?author=bob&permlink=p', { voter: 'alice', author: 'bob', permlink: 'p', weight: 10000 }],
  ['transfer?from=__signer&to=bob&amount=5+hive&memo=for __signer', { from: 'alice', to: 'bob', amount: '5.000 HIVE', memo: 'for alice' }],
  ['transfer-to-vesting?amount=1.5HIVE', { from: 'alice', to: 'alice', amount: '1.500 HIVE' }],
  ['transfer_to_savings?amount=2%20HBD', { from: 'alice', to: 'alice', amount: '2.000 HBD', memo: '' }],
  ['delegate-vesting-shares?delegatee=bob&vesting_shares=0', { delegator: 'alice', delegatee: 'bob', vesting_shares: '0.000000 VESTS' }],
  ['update-proposal-votes?proposal_ids=["283",7]', { voter: 'alice', proposal_ids: [7, 283], approve: true, extensions: [] }],
  ['update_proposal_votes?proposal_ids=283&approve=false', { voter: 'alice', proposal_ids: [283], approve: false, extensions: [] }],
  ['custom-json?id=app&json={"by":"__signer"}', { required_auths: [], required_posting_auths: ['alice'], id: 'app', json: '{"by":"alice"}' }],
  ['custom-json?authority=active&id=app&json=[]', { required_auths: ['alice'], required_posting_auths: [], id: 'app', json: '[]' }],
  ['custom-json?required_auths=["__signer"]&id=app&json=[]', { required_auths: ['alice'], required_posting_auths: [], id: 'app', json: '[]' }],
  [`hive://sign/transfer/bob/1%20HBD/${encode('¡hola!')}`, { from: 'alice', to: 'bob', amount: '1.000 HBD', memo: '¡hola!' }],
  ['hive://sign/follow/bob', { required_auths: [], required_posting_auths: ['alice'], id: 'follow', json: '["follow",{"follower":"alice","following":"bob","what":["blog"]}]' }],
  [hiveUri.encodeOp(['account_witness_vote', { witness: 'bob' }]), { account: 'alice', witness: 'bob', approve: true }],
])('%s', (link, body) => {
  expect(sent(link)[0][1]).toEqual(body)
  expect(read(link).signer).toBeUndefined()
})

test('Hive Power is shown as the link gives it, before any node is asked', () => {
  const { submission } = planLink(read('delegateVestingShares?delegator=&delegatee=bob&vesting_shares=50%20HP'))
  expect(summarise(submission, 'full')[0]).toEqual({ key: 'opDelegate', args: [{ number: '50', unit: 'HP' }, 'bob'] })
})

test('`s` names the signer', () => {
  expect(read(hiveUri.encodeOp(transfer, { signer: 'carol' })).signer).toBe('carol')
})

const tx = {
  expiration: '__expiration',
  ref_block_num: '__ref_block_num',
  ref_block_prefix: '__ref_block_prefix',
  operations: [transfer],
}
const paying = (amount) => `transfer?to=bob&amount=${amount}`
const deep = `${'['.repeat(40)}${']'.repeat(40)}`

test.each([
  ...[
    '1,500 HIVE',
    '1.500',
    '1e3 HIVE',
    '-1 HIVE',
    '0 HIVE',
    '1.0005 HIVE',
    '1 STEEM',
    '1 SBD',
    '5 HP',
    '1 000 HIVE',
    '.5 HIVE',
  ].map((amount) => ['linkAmount', paying(amount)]),
  ['linkAmount', 'delegate-vesting-shares?delegatee=bob&vesting_shares=50 SP'],
  ['linkAmount', 'delegate-vesting-shares?delegatee=bob&vesting_shares=50'],
  ['linkAmount', hiveUri.encodeOp(['transfer', { to: 'bob', amount: 5 }])],
  ['linkAmount', 'hive://sign/transfer/bob'],
  ['linkNoBroadcast', hiveUri.encodeOp(transfer, { no_broadcast: true })],
  ['linkMessage', hiveUri.encodeMsg('hello')],
  ['linkNeedsSignature', hiveUri.encodeOp(transfer, { callback: 'https://shop.test/?s={{sig}}' })],
  ['linkUsableOnce', hiveUri.encodeTx({ ...tx, expiration: '2030-01-01T00:00:00' })],
  ['linkUsableOnce', hiveUri.encodeTx({ ...tx, ref_block_num: 0 })],
  ['ownerKey', 'change-recovery-account?new_recovery_account=bob'],
  ['ownerKey', 'account-update2?owner={"weight_threshold":1}'],
  ['ownerKey', `${paying('1 HIVE')}&authority=owner`],
  ['mixedRoles', hiveUri.encodeOps([transfer, ['vote', { author: 'bob', permlink: 'p' }]])],
  ['secret', `${paying('1 HIVE')}&memo=5HueCGU8rMjxEXxiPuD5BDku4MkFqeZyd4dZ1jvhTVqvbTLvyTJ`],
  ['tooLarge', `${paying('1 HIVE')}&x=${'a'.repeat(140_000)}`],
  ['tooLarge', `hive://sign/ops/${encode(deep)}`],
  ['linkBroken', 'hive://sign/op/!!!'],
  ['linkBroken', `hive://sign/op/${encode('["transfer",')}`],
  ['linkBroken', `hive://sign/ops/${encode('[]')}`],
  ['linkBroken', 'trasnfer?to=bob'],
  ['linkBroken', 'transfer?amount=1 HIVE'],
  ['linkBroken', `${paying('1 HIVE')}&to=mallory`],
  ['linkBroken', `${paying('1 HIVE')}&memo=#12345`],
  ['linkBroken', `${paying('1 HIVE')}&memo=caf%E9`],
  ['linkBroken', 'account-witness-vote?witness=bob&approve=no'],
  ['linkBroken', 'transfer?to=not-yet.named&amount=1 HIVE'],
  ['linkBroken', `${paying('1 HIVE')}&redirect_uri=https://shop.test@evil.test/`],
  ['linkBroken', `${paying('1 HIVE')}&redirect_uri=https://{{id}}.evil.test/`],
  ['linkBroken', 'https://hivesigner.com.evil.test/sign/vote?author=bob&permlink=p'],
])('%s: link %#', (reason, link) => {
  expect(reasonFor(link), link.slice(0, 200)).toBe(reason)
})

test('a return address is filled in as hive-uri does it', () => {
  const callback = 'https://shop.test/paid/{{id}}?block={{block}}&txn={{txn}}'
  const { returnAddress } = read(hivesigner.sendOperation(transfer, { callback }))
  expect(returnAddress).toMatchObject({ host: 'shop.test', needsBlock: true })
  const url = returnUrlOf(returnAddress, { transaction: 'abc', block: 7 })
  expect(url).toBe(hiveUri.resolveCallback(callback, { id: 'abc', block: 7 }))
})

test.each(['javascript:alert(1)', 'http://shop.test/', 'data:text/html,x', 'nonsense'])(
  'the tab is never sent to %s',
  (address) => {
    expect(read(hivesigner.sign('vote', { author: 'bob', permlink: 'p' }, address)).returnAddress).toBeUndefined()
  },
)

const encodedOperation = (operation) => `op/${encode(JSON.stringify(operation))}`

test.each([
  ['account-witness-vote?witness=bob&amp;approve=0', { approve: false }],
  ['account-witness-vote?witness=bob&amp;amp;approve=0', { approve: false }],
  ['account-witness-vote?witness=bob&#38;approve=0', { approve: false }],
  ['account-witness-vote?witness=bob&amp%3Bapprove=0', { approve: false }],
  ['account-witness-vote?witness=bob\\u0026approve=0', { approve: false }],
  ['account-witness-vote?witness=bob&Approve=0', { approve: false }],
  ['transfer?to=shop&amount=5%20HBD&amp;memo=order-17', { memo: 'order-17' }],
  ['transfer?to=shop&amount=5%20HBD&memo=fish%20%26amp%3B%20chips', { memo: 'fish &amp; chips' }],
  ['transfer?to=shop&amount=5%20HBD&memo=hi&utm_source=x&fbclid=y', { memo: 'hi' }],
  ['transfer?lang=es&from=alice&to=shop&amount=5%20HBD&memo=hi', { memo: 'hi' }],
  ['vote?author=bob&permlink=post#comments', { weight: 10000 }],
  [encodedOperation(['account_witness_proxy', { proxy: '' }]), { proxy: '' }],
])('%s is signed as its author meant it', (link, fields) => expect(sent(link)[0][1]).toMatchObject(fields))

test.each([
  ['transfer?to=shop&amount=9%20HBD&memo=fish & chips 42', 'memo is cut short by an &.'],
  ['transfer?to=shop&amount=9%20HBD&memo=fish &amp; chips', 'memo is cut short by an &.'],
  ['transfer?from=alice&to=shop&amount=9%20HBD&memo=a=1&b=2', 'memo is cut short by an &.'],
  ['transfer?to=shop&amount=9%20HBD&memo=learning C#', 'memo is cut short by a #.'],
  ['transfer?to=shop&amount=9%20HBD&redirect_uri=https://a.test/?x=1&y=2', 'redirect_uri is cut short by an &.'],
  ['transfer?to=shop&amount=9%20HBD&message=order-17', 'message is no field of this operation.'],
  ['transfer/shop/9%20HBD?memo=order-17', 'memo cannot be given beside this form of a link.'],
  ['account-witness-proxy?witness=bob', 'witness is no field of this operation.'],
  ['account-witness-proxy', 'proxy is missing.'],
  ['account-witness-proxy?proxy=', 'proxy is missing.'],
  ['account-witness-vote?witness=bob&aprove=0', 'aprove is no field of this operation.'],
  ['account-witness-vote?witness=bob&approve%3D0', 'approve=0 is no field of this operation.'],
  ['account-witness-vote?witness=bob#&approve=0', 'the link is cut short by a #.'],
  ['account-witness-vote?witness=bob&approve=', 'approve is empty.'],
  ['vote?author=bob&permlink=post&percent=-100', 'percent is no field of this operation.'],
  [
    encodedOperation(['account_witness_vote', { witness: 'bob', aprove: false }]),
    'aprove is no field of this operation.',
  ],
  [encodedOperation(['vote', { author: 'bob', permlink: 'post', weight: null }]), 'weight is empty.'],
])('%s is refused with the cause', (link, detail) => {
  expect(() => read(link)).toThrow(expect.objectContaining({ failure: { reason: 'linkBroken', detail } }))
})

test('an encoded link with only redirect_uri gets ?id= added, as on Hivesigner, and no other link does', () => {
  const [vote, back] = [
    encodedOperation(['vote', { author: 'bob', permlink: 'post' }]),
    encodeURIComponent('https://a.test/done?x=1'),
  ]
  const links = [
    `${vote}?redirect_uri=${back}`,
    `${vote}?redirect_uri=${back}&cb=${encode('https://b.test/')}`,
    `vote?author=bob&permlink=post&redirect_uri=${back}`,
  ]
  expect(links.map((link) => returnUrlOf(read(link).returnAddress, { transaction: 'abc' }))).toEqual([
    'https://a.test/done?x=1?id=abc',
    'https://b.test/',
    'https://a.test/done?x=1',
  ])
})

test.each([
  [encodedOperation(['transfer', { to: 'bob', amount: '1.000 HIVE' }]), true],
  [encodedOperation(['delegate_vesting_shares', { delegatee: 'bob', vesting_shares: '5.000 HP' }]), true],
  [encodedOperation(['delegate_vesting_shares', { delegatee: 'bob', vesting_shares: '5.000000 VESTS' }]), false],
  [encodedOperation(['account_witness_vote', { witness: 'bob', approve: true }]), true],
  [encodedOperation(['account_witness_vote', { witness: 'bob' }]), false],
  [encodedOperation(['vote', { author: 'bob', permlink: 'post' }]), false],
  ['transfer?to=bob&amount=1 HIVE', false],
  ['follow/bob', false],
])('Keychain would sign %s as it is meant: %s', (link, suits) => expect(read(link).suitsDesktop).toBe(suits))
