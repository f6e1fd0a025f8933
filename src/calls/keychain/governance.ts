import * as v from 'valibot'
import { accountName } from '../../hive/account.ts'
import { asset } from '../../hive/operations/values.ts'
import { filledText } from '../../messages/input.ts'
import { method, single } from './method.ts'
import { date, json, orElse, yesOrNo } from './values.ts'

const extensions = orElse(json(v.array(v.unknown(), 'must be an array')), [])

const proposal_ids = json(v.array(v.unknown(), 'must be an array'))

export const GOVERNANCE_METHODS = {
  WitnessVote: method('witnessVote', { witness: accountName, vote: yesOrNo }, ({ witness, vote }) =>
    single('account_witness_vote', (account) => ({ account, witness, approve: vote })),
  ),
  // Only '' clears the proxy: a missing argument is more likely a bug than a wish.
  Proxy: method(
    'proxy',
    { proxy: v.union([v.literal(''), accountName], "must be an account name or ''") },
    ({ proxy }) => single('account_witness_proxy', (account) => ({ account, proxy })),
  ),
  CreateProposal: method(
    'createProposal',
    {
      receiver: accountName,
      subject: filledText,
      permlink: filledText,
      daily_pay: asset('HBD'),
      start: date,
      end: date,
      extensions,
    },
    ({ start, end, ...rest }) =>
      single('create_proposal', (creator) => ({ creator, start_date: start, end_date: end, ...rest })),
  ),
  RemoveProposal: method('removeProposal', { proposal_ids, extensions }, (call) =>
    single('remove_proposal', (proposal_owner) => ({ proposal_owner, ...call })),
  ),
  UpdateProposalVote: method('updateProposalVote', { proposal_ids, approve: yesOrNo, extensions }, (call) =>
    single('update_proposal_votes', (voter) => ({ voter, ...call })),
  ),
}
