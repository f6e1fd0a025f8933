// Hivemind's actions and the chain's RC delegation, by `id` and action name. wax builds the same shapes.
import * as v from 'valibot'
import { action, name, tableOf, text } from './action.ts'
import { aside, count, detail, raw, REPLACES_DELEGATION, say, warn } from './phrases.ts'

const FOLLOW_KINDS = new Map(
  Object.entries({
    blog: 'appFollow',
    '': 'appUnfollow',
    ignore: 'appMute',
    blacklist: 'appBlacklist',
    unblacklist: 'appUnblacklist',
    follow_blacklist: 'appFollowBlacklist',
    unfollow_blacklist: 'appUnfollowBlacklist',
    follow_muted: 'appFollowMuted',
    unfollow_muted: 'appUnfollowMuted',
  }),
)

const names = v.pipe(v.array(name), v.nonEmpty())
const mentions = (list: string | string[]) => [list].flat().join(', @')

const follow = action(
  { follower: name, following: v.union([name, names]), what: v.pipe(v.array(text), v.maxLength(1)) },
  ({ follower, following, what: [kind = ''] }, signer) => {
    const key = FOLLOW_KINDS.get(kind)
    return key && follower === signer ? say(key, mentions(following)) : undefined
  },
)

const reblog = action(
  { account: name, author: name, permlink: text, delete: v.optional(v.literal('delete')) },
  (op, signer) =>
    op.account === signer ? say(op.delete ? 'appUnreblog' : 'appReblog', op.author, op.permlink) : undefined,
)

const membership = (key: string) => action({ community: name }, ({ community }) => say(key, community))

const onPost = (key: string) =>
  action({ community: name, account: name, permlink: text, notes: v.optional(text) }, (op) => [
    say(key, op.account, op.permlink, op.community),
    ...aside('verbatim', op.notes),
  ])

const credits = v.union([v.pipe(v.number(), v.safeInteger(), v.minValue(0)), v.pipe(text, v.regex(/^\d{1,19}$/))])

export const SOCIAL_ACTIONS = tableOf({
  'follow follow': follow,
  'follow reblog': reblog,
  'reblog reblog': reblog,
  'notify setLastRead': action({ date: text }, () => say('appMarkRead')),
  'community subscribe': membership('appJoin'),
  'community unsubscribe': membership('appLeave'),
  'community pinPost': onPost('appPin'),
  'community unpinPost': onPost('appUnpin'),
  'community mutePost': onPost('appMutePost'),
  'community unmutePost': onPost('appUnmutePost'),
  'community flagPost': onPost('appFlag'),
  'community setRole': action({ community: name, account: name, role: name }, (op) => [
    say('appSetRole', op.account, op.role, op.community),
    ...(/^(admin|mod|owner)$/.test(op.role) ? [warn('warnRole')] : []),
  ]),
  'community setUserTitle': action({ community: name, account: name, title: text }, (op) =>
    say('appSetTitle', op.account, op.title, op.community),
  ),
  'community updateProps': action({ community: name, props: v.unknown() }, (op) => [
    say('appCommunityProps', op.community),
    raw(JSON.stringify(op.props)),
  ]),
  'rc delegate_rc': action(
    { from: name, delegatees: names, max_rc: credits, extensions: v.optional(v.strictTuple([])) },
    ({ from, delegatees, max_rc }, signer) => [
      ...(Number(max_rc) === 0
        ? [say('appEndRc', mentions(delegatees))]
        : [say('appDelegateRc', count(max_rc, 'RC'), mentions(delegatees)), REPLACES_DELEGATION]),
      ...(from === signer ? [] : [detail('onBehalfOf', from)]),
    ],
  ),
})
