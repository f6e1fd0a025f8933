import { publicKeyOf } from '../../src/sandbox/keyring.ts'

const authority = (role, ...extra) => ({
  weight_threshold: 1,
  account_auths: [],
  key_auths: [[publicKeyOf('alice', role), 1], ...extra],
})
const newKey = publicKeyOf('carol', 'posting')
const fresh = { weight_threshold: 1, account_auths: [], key_auths: [[newKey, 1]] }
const update = (changes) => [
  'account_update',
  {
    account: 'alice',
    active: authority('active'),
    posting: authority('posting'),
    memo_key: publicKeyOf('alice', 'memo'),
    json_metadata: '',
    ...changes,
  },
]
const comment = [
  'comment',
  {
    parent_author: '',
    parent_permlink: 'hive',
    author: 'alice',
    permlink: 'p',
    title: 'T',
    body: 'B',
    json_metadata: '{"a":1}',
  },
]
const options = {
  author: 'alice',
  permlink: 'p',
  max_accepted_payout: '1000000.000 HBD',
  percent_hbd: 10000,
  allow_votes: true,
  allow_curation_rewards: true,
  extensions: [],
}
const shared = { ...options, percent_hbd: 0, extensions: [[0, { beneficiaries: [{ account: 'bob', weight: 500 }] }]] }
const post = ['alice', 'T', 'B', 'hive', '', '{"a":1}', 'p']
const payment = { from: 'alice', to: 'bob', amount: '1.500 HBD', memo: 'hi' }
const customJson = (active, id, json) => [
  'custom_json',
  { required_auths: active ? ['alice'] : [], required_posting_auths: active ? [] : ['alice'], id, json },
]

const row = (name, type, args, keyType, ...operations) => ({ name, type, args, keyType, operations })

/** Each broadcasting method with the operations it must give, against a fresh sandbox node. In this order, each can follow the last. */
// prettier-ignore
export const KEYCHAIN_CASES = [
  row('Vote', 'vote', ['alice', 'p', 'bob', '-500'], 'posting', ['vote', { voter: 'alice', author: 'bob', permlink: 'p', weight: -500 }]),
  row('Post', 'post', [...post, ''], 'posting', comment),
  row('Post', 'post', [...post, undefined], 'posting', comment, ['comment_options', options]),
  row('Post', 'post', [...post, JSON.stringify(shared)], 'posting', comment, ['comment_options', shared]),
  row('CustomJson', 'custom', ['alice', 'follow', null, '[ 1 ]', 'Follow'], 'posting', customJson(false, 'follow', '[ 1 ]')),
  row('CustomJson', 'custom', ['', 'game', 'Active', { a: 1 }, undefined], 'active', customJson(true, 'game', '{"a":1}')),
  row('Broadcast', 'broadcast', ['alice', [['update_proposal_votes', { voter: 'alice', proposal_ids: [1], approve: 'false' }]], 'Active'], 'active',
    ['update_proposal_votes', { voter: 'alice', proposal_ids: [1], approve: false, extensions: [] }]),
  row('Broadcast', 'broadcast', ['alice', [['custom_json', { required_posting_auths: ['alice'], id: 'x', json: '{}' }]], 'posting'], 'posting', customJson(false, 'x', '{}')),
  row('Transfer', 'transfer', [null, 'bob', '1.500', 'hi', 'HBD'], 'active', ['transfer', payment]),
  row('RecurrentTransfer', 'recurrentTransfer', ['alice', 'bob', '1.500', 'HBD', 'hi', 24, '2'], 'active',
    ['recurrent_transfer', { ...payment, recurrence: 24, executions: 2, extensions: [] }]),
  row('SavingsOperation', 'savings', ['alice', 'bob', '1.500', 'HBD', 'deposit'], 'active', ['transfer_to_savings', { ...payment, memo: '' }]),
  row('SavingsOperation', 'savings', ['alice', 'bob', '1.500', 'HBD', 'withdraw', 'hi'], 'active', ['transfer_from_savings', { ...payment, request_id: 1 }]),
  row('SendToken', 'sendToken', ['alice', 'bob', '0.12345678', 'hi', 'LEO'], 'active',
    customJson(true, 'ssc-mainnet-hive', '{"contractName":"tokens","contractAction":"transfer","contractPayload":{"symbol":"LEO","to":"bob","quantity":"0.12345678","memo":"hi"}}')),
  row('Delegation', 'delegation', ['alice', 'bob', '10.000', 'HP'], 'active', ['delegate_vesting_shares', { delegator: 'alice', delegatee: 'bob', vesting_shares: '16526.315701 VESTS' }]),
  row('Delegation', 'delegation', ['alice', 'bob', '5.000001', 'VESTS'], 'active', ['delegate_vesting_shares', { delegator: 'alice', delegatee: 'bob', vesting_shares: '5.000001 VESTS' }]),
  row('PowerUp', 'powerUp', ['alice', 'bob', '2.000'], 'active', ['transfer_to_vesting', { from: 'alice', to: 'bob', amount: '2.000 HIVE' }]),
  row('PowerDown', 'powerDown', ['alice', '10.000'], 'active', ['withdraw_vesting', { account: 'alice', vesting_shares: '16526.315701 VESTS' }]),
  row('WitnessVote', 'witnessVote', ['alice', 'bob', 'false'], 'active', ['account_witness_vote', { account: 'alice', witness: 'bob', approve: false }]),
  row('Proxy', 'proxy', ['alice', ''], 'active', ['account_witness_proxy', { account: 'alice', proxy: '' }]),
  row('Conversion', 'convert', ['alice', '3.000', true], 'active', ['collateralized_convert', { owner: 'alice', requestid: 1, amount: '3.000 HIVE' }]),
  row('Conversion', 'convert', ['alice', '3.000', false], 'active', ['convert', { owner: 'alice', requestid: 2, amount: '3.000 HBD' }]),
  row('AddAccountAuthority', 'addAccountAuthority', ['alice', 'bob', 'Posting', 0], 'active', update({ posting: { ...authority('posting'), account_auths: [['bob', 1]] } })),
  row('RemoveAccountAuthority', 'removeAccountAuthority', ['alice', 'bob', 'Posting'], 'active', update()),
  row('AddKeyAuthority', 'addKeyAuthority', ['alice', newKey, 'Active', 2], 'active', update({ active: { ...fresh, key_auths: authority('active', [newKey, 2]).key_auths.sort() } })),
  row('RemoveKeyAuthority', 'removeKeyAuthority', ['alice', newKey, 'Active'], 'active', update()),
  row('CreateClaimedAccount', 'createClaimedAccount', ['alice', 'carol', ...Array(3).fill(JSON.stringify(fresh)), newKey], 'active',
    ['create_claimed_account', { creator: 'alice', new_account_name: 'carol', owner: fresh, active: fresh, posting: fresh, memo_key: newKey, json_metadata: '{}', extensions: [] }]),
  row('CreateProposal', 'createProposal', ['alice', 'bob', 'S', 'p', '5.000 HBD', '2030-01-31T00:00:00', '2030-02-28', '[]'], 'active',
    ['create_proposal', { creator: 'alice', receiver: 'bob', start_date: '2030-01-31T00:00:00', end_date: '2030-02-28T00:00:00', daily_pay: '5.000 HBD', subject: 'S', permlink: 'p', extensions: [] }]),
  row('RemoveProposal', 'removeProposal', ['alice', '[10,2]', '[]'], 'active', ['remove_proposal', { proposal_owner: 'alice', proposal_ids: [2, 10], extensions: [] }]),
  row('UpdateProposalVote', 'updateProposalVote', ['alice', [0], true, undefined], 'active', ['update_proposal_votes', { voter: 'alice', proposal_ids: [0], approve: true, extensions: [] }]),
]
