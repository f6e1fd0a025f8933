// Phrases are stored with the chain's own terms. This picks plainer words as they are shown, so old rows get them too.
import type { Argument, Phrase } from '../../messages/popup.ts'

type Rewording = (args: Argument[]) => Pick<Phrase, 'key' | 'args'> | undefined

const numberIn = (arg?: Argument) => (typeof arg === 'object' && 'number' in arg ? Number(arg.number) : NaN)

const proposals =
  (key: string): Rewording =>
  ([ids]) => {
    if (typeof ids !== 'string') return undefined
    return { key: ids.includes(',') ? key : `${key}One`, args: [ids.replace(/\d+/g, '#$&')] }
  }

/** What a site wanted, by the name of the method that it called. The first that fits is used. */
const WISHES: [RegExp, string][] = [
  [/Transfer|SendToken|Swap|Savings/, 'wishPayment'],
  [/Power|Delegation|Conversion/, 'wishFunds'],
  [/Witness|Proxy|Proposal/, 'wishGovernance'],
  [/Vote/, 'wishVote'],
  [/Post/, 'wishPost'],
  [/Authority|Account/, 'wishAccount'],
  [/login/, 'task_login'],
  [/VerifyKey|Encode|Memo/, 'wishMemo'],
  [/[Ss]ign/, 'wishSignature'],
  [/[Bb]roadcast|CustomJson/, 'task_draft'],
]

const REWORDINGS = new Map<string, Rewording>(
  Object.entries({
    opRecurrent(args) {
      const days = numberIn(args[2]) / 24
      if (!Number.isInteger(days)) return undefined
      if (days === 1 || days === 7)
        return { key: days === 1 ? 'opRecurrentDaily' : 'opRecurrentWeekly', args: args.toSpliced(2, 1) }
      return { key: 'opRecurrentDays', args: args.with(2, { number: String(days) }) }
    },
    opProposalVote: proposals('opProposalVote'),
    opProposalUnvote: proposals('opProposalUnvote'),
    opRemoveProposal: proposals('opRemoveProposal'),
    payoutInHbd: ([share]) => (numberIn(share) === 0 ? { key: 'payoutInPower', args: [] } : undefined),
    calledMethod([method]) {
      const key = WISHES.find(([pattern]) => typeof method === 'string' && pattern.test(method))?.[1]
      return key ? { key, args: [] } : undefined
    },
  } satisfies Record<string, Rewording>),
)

export const reworded = (line: Phrase): Phrase => ({ ...line, ...REWORDINGS.get(line.key)?.(line.args ?? []) })
