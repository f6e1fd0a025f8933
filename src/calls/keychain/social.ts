import * as v from 'valibot'
import { accountName } from '../../hive/account.ts'
import { operationList } from '../../hive/operations/index.ts'
import { renamed } from '../../hive/operations/struct.ts'
import { FailureError } from '../../messages/errors.ts'
import { filledText, plainObject, text, word } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'
import { method, single } from './method.ts'
import { integer, json, jsonText, orElse } from './values.ts'

const key = word(['posting', 'active'])

const DEFAULT_OPTIONS = {
  max_accepted_payout: '1000000.000 HBD',
  percent_hbd: 10000,
  allow_votes: true,
  allow_curation_rewards: true,
  extensions: [],
}

/** No default takes the place of what the site said, under whichever name. */
function withDefaults(author: string, permlink: string, given: Record<string, unknown> = {}): Operation[1] {
  const { beneficiaries, ...options } = renamed(given)
  if (beneficiaries != null) options.extensions = [options.extensions ?? [], [[0, { beneficiaries }]]].flat()
  const defaults = { author, permlink, ...DEFAULT_OPTIONS }
  const stray = Object.keys(options).find((name) => !Object.hasOwn(defaults, name))
  if (stray && Object.keys(DEFAULT_OPTIONS).some((name) => !(name in options))) {
    throw new FailureError('invalid', `comment_options.${stray} is not an option that Hive has.`)
  }
  return { ...defaults, ...options }
}

export const SOCIAL_METHODS = {
  Broadcast: method('broadcast', { operations: json(operationList), method: orElse(key, undefined) }, (call) => ({
    keyType: call.method,
    build: () => call.operations,
  })),
  Post: method(
    'post',
    {
      title: orElse(text, ''),
      body: filledText,
      parent_perm: filledText,
      parent_username: orElse(accountName, ''),
      json_metadata: orElse(jsonText, '{}'),
      permlink: filledText,
      // '' asks for no options at all, and leaving them out asks for the defaults.
      comment_options: v.nullish(v.union([v.literal(''), json(plainObject)], 'must be a JSON object')),
    },
    ({ title, body, parent_perm, parent_username, json_metadata, permlink, comment_options }) => ({
      build(author) {
        const parent = { parent_author: parent_username, parent_permlink: parent_perm }
        const comment: Operation = ['comment', { ...parent, author, permlink, title, body, json_metadata }]
        if (comment_options === '') return [comment]
        return [comment, ['comment_options', withDefaults(author, permlink, comment_options ?? undefined)]]
      },
    }),
  ),
  Vote: method('vote', { permlink: filledText, author: accountName, weight: integer(-10000, 10000) }, (call) =>
    single('vote', (voter) => ({ voter, author: call.author, permlink: call.permlink, weight: call.weight })),
  ),
  CustomJson: method(
    'custom',
    {
      id: v.pipe(filledText, v.maxLength(32, 'must be at most 32 characters')),
      method: orElse(key, 'posting'),
      json: jsonText,
      display_msg: orElse(text, undefined),
    },
    ({ id, method, json, display_msg }) => ({
      note: display_msg,
      ...single('custom_json', (account) => ({
        required_auths: method === 'active' ? [account] : [],
        required_posting_auths: method === 'posting' ? [account] : [],
        id,
        json,
      })),
    }),
  ),
}
