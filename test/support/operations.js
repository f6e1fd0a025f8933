import { publicKeyOf } from '../../src/sandbox/keyring.ts'

const key = publicKeyOf('carol', 'posting')
const authority = (name = 'carol') => ({
  weight_threshold: 1,
  account_auths: [],
  key_auths: [[publicKeyOf(name, 'active'), 1]],
})
const keys = { owner: authority(), active: authority(), posting: authority(), memo_key: key, json_metadata: '{}' }
const created = { creator: 'alice', new_account_name: 'carol', ...keys }
const payment = { from: 'alice', to: 'bob', amount: '1.500 HBD', memo: 'hi' }
const escrow = { from: 'bob', to: 'alice', agent: 'carol', who: 'alice', escrow_id: 7 }
const funds = { hbd_amount: '1.000 HBD', hive_amount: '2.000 HIVE' }
const order = { owner: 'alice', orderid: 7, amount_to_sell: '1.000 HBD', fill_or_kill: false }
const price = { base: '1.000 HBD', quote: '4.000 HIVE' }
const proposal = { creator: 'alice', daily_pay: '5.000 HBD', subject: 'Build it', permlink: 'plan' }
const profile = { account: 'alice', json_metadata: '', posting_json_metadata: '{}', extensions: [] }
const options = { author: 'alice', permlink: 'p', max_accepted_payout: '1000000.000 HBD', percent_hbd: 10000 }
const [soon, later, extensions] = ['2030-01-31T00:00:00', '2030-02-28T12:00:00', []]

/** A valid example of every operation that an account can sign, and of each form that changes its key or its bytes. */
// prettier-ignore
export const OPERATIONS = [
  ['vote', { voter: 'alice', author: 'bob', permlink: 'p', weight: -1610 }],
  ['comment', { parent_author: 'bob', parent_permlink: 'p', author: 'alice', permlink: 're', title: '', body: 'Héllo ✓ 🐝', json_metadata: '{}' }],
  ['comment_options', { ...options, allow_votes: true, allow_curation_rewards: true, extensions }],
  ['comment_options', { ...options, allow_votes: false, allow_curation_rewards: false, extensions: [[0, { beneficiaries: [{ account: 'bob', weight: 500 }, { account: 'carol', weight: 100 }] }]] }],
  ['delete_comment', { author: 'alice', permlink: 'p' }],
  ['claim_reward_balance', { account: 'alice', reward_hive: '0.000 HIVE', reward_hbd: '1.000 HBD', reward_vests: '1652.631570 VESTS' }],
  ['custom_json', { required_auths: [], required_posting_auths: ['alice'], id: 'app', json: '{"a":1}' }],
  ['custom_json', { required_auths: ['alice'], required_posting_auths: [], id: 'app', json: '[]' }],
  ['custom', { required_auths: ['alice'], id: 7, data: 'c0ffee' }],
  ['transfer', payment],
  ['transfer_to_savings', payment],
  ['transfer_from_savings', { ...payment, request_id: 7 }],
  ['cancel_transfer_from_savings', { from: 'alice', request_id: 7 }],
  ['recurrent_transfer', { ...payment, recurrence: 24, executions: 2, extensions }],
  ['recurrent_transfer', { ...payment, recurrence: 24, executions: 2, extensions: [{ type: 1, value: { pair_id: 3 } }] }],
  ['transfer_to_vesting', { from: 'alice', to: 'bob', amount: '2.000 HIVE' }],
  ['withdraw_vesting', { account: 'alice', vesting_shares: '16526.315701 VESTS' }],
  ['delegate_vesting_shares', { delegator: 'alice', delegatee: 'bob', vesting_shares: '165263.157014 VESTS' }],
  ['set_withdraw_vesting_route', { from_account: 'alice', to_account: 'bob', percent: 2500, auto_vest: false }],
  ['convert', { owner: 'alice', requestid: 7, amount: '3.000 HBD' }],
  ['collateralized_convert', { owner: 'alice', requestid: 7, amount: '3.000 HIVE' }],
  ['limit_order_create', { ...order, min_to_receive: '4.000 HIVE', expiration: soon }],
  ['limit_order_create2', { ...order, exchange_rate: price, expiration: soon }],
  ['limit_order_cancel', { owner: 'alice', orderid: 7 }],
  ['escrow_transfer', { from: 'alice', to: 'bob', agent: 'carol', escrow_id: 7, ...funds, fee: '0.100 HBD', json_meta: '', ratification_deadline: soon, escrow_expiration: later }],
  ['escrow_approve', { ...escrow, approve: true }],
  ['escrow_dispute', escrow],
  ['escrow_release', { ...escrow, receiver: 'bob', ...funds }],
  ['account_witness_vote', { account: 'alice', witness: 'bob', approve: true }],
  ['account_witness_proxy', { account: 'alice', proxy: 'bob' }],
  ['feed_publish', { publisher: 'alice', exchange_rate: price }],
  ['witness_update', { owner: 'alice', url: 'https://w.test', block_signing_key: key, props: { account_creation_fee: '3.000 HIVE', maximum_block_size: 65536, hbd_interest_rate: 1500 }, fee: '0.000 HIVE' }],
  ['create_proposal', { ...proposal, receiver: 'bob', start_date: soon, end_date: later, extensions }],
  ['update_proposal', { ...proposal, proposal_id: 7, extensions }],
  ['update_proposal', { ...proposal, proposal_id: 7, extensions: [[1, { end_date: later }]] }],
  ['update_proposal_votes', { voter: 'alice', proposal_ids: [0, 7], approve: true, extensions }],
  ['remove_proposal', { proposal_owner: 'alice', proposal_ids: [7], extensions }],
  ['claim_account', { creator: 'alice', fee: '0.000 HIVE', extensions }],
  ['account_create', { fee: '3.000 HIVE', ...created }],
  ['account_create_with_delegation', { fee: '3.000 HIVE', delegation: '1.000000 VESTS', ...created, extensions }],
  ['create_claimed_account', { ...created, extensions }],
  ['account_update', { account: 'alice', memo_key: key, json_metadata: '' }],
  ['account_update', { account: 'alice', posting: { ...authority(), account_auths: [['bob', 1], ['zed', 1]] }, memo_key: key, json_metadata: '' }],
  ['account_update2', profile],
  ['account_update2', { ...profile, json_metadata: '{}' }],
  ['account_update2', { ...profile, memo_key: key }],
  ['account_update2', { ...profile, posting: authority() }],
  ['account_update2', { ...profile, active: authority() }],
  ['request_account_recovery', { recovery_account: 'alice', account_to_recover: 'bob', new_owner_authority: authority(), extensions }],
]

// prettier-ignore
export const OWNER_OPERATIONS = [
  ['account_update', { account: 'alice', ...keys }],
  ['account_update2', { ...profile, owner: authority() }],
  ['change_recovery_account', { account_to_recover: 'alice', new_recovery_account: 'bob', extensions }],
  ['decline_voting_rights', { account: 'alice', decline: true }],
]

export const WITNESS_PROPERTIES = [
  'witness_set_properties',
  { owner: 'alice', props: [['key', '02'.repeat(33)]], extensions },
]

export const transactionOf = (...operations) => ({
  ref_block_num: 4660,
  ref_block_prefix: 3735928559,
  expiration: soon,
  operations,
  extensions: [],
})

/** The first example of an operation, with some fields changed. */
export const like = (name, changes) => [name, { ...OPERATIONS.find(([other]) => other === name)?.[1], ...changes }]

/** A call to Hive Engine with the active key. `action` is the contract and the action, with a space between. */
export function engine(action, contractPayload, account = 'alice') {
  const [contractName, contractAction] = action.split(' ')
  const json = JSON.stringify({ contractName, contractAction, contractPayload })
  return ['custom_json', { required_auths: [account], required_posting_auths: [], id: 'ssc-mainnet-hive', json }]
}

export const game = (id, action) => like('custom_json', { id, json: JSON.stringify(action) })
