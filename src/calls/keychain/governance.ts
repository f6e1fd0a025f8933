import * as v from 'valibot'
import { accountName } from '../../hive/account.ts'
import { filledText, text } from '../../messages/input.ts'
import { method, single } from './method.ts'
import { date, integer, json, orElse, yesOrNo } from './values.ts'

const extensions = orElse(json(v.array(v.unknown(), 'must be an array')), [])

/** The chain takes them as a set, in rising order. */
const proposal_ids = v.pipe(
  json(v.array(integer(0, Number.MAX_SAFE_INTEGER), 'must be an array')),
  v.nonEmpty('must not be empty'),
  v.transform((ids) => [...new Set(ids)].sort((a, b) => a - b)),
)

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
      daily_pay: v.pipe(text, v.regex(/^\d+\.\d{3} (HBD|TBD)$/, 'must look like 5.000 HBD')),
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
    single('update_proposal_votes', (voter) => ({ voter, ...call, extensions: [] })),
  ),
}
