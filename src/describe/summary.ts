import { grantedApp } from '../hive/signing/challenge.ts'
import { hivePowerIn } from '../hive/operations/amounts.ts'
import { engineCallsIn, isEngineDeposit } from '../hive/operations/engine-calls.ts'
import { countMarketActions, marketFee, MOST_MARKET_ACTIONS } from '../hive/operations/fees.ts'
import { CHECKSUM_HOST } from '../hive/signing/images.ts'
import { actorOf, parsedBodyOf } from '../hive/operations/index.ts'
import type { BodyOf, OperationName } from '../hive/operations/shapes.ts'
import type { Argument, Phrase } from '../messages/popup.ts'
import type { Operation } from '../messages/provider.ts'
import { type Facts, operationsOf, plannedOperationsOf, SOMEONE, type Task, type TaskOf } from '../messages/task.ts'
import { abridged } from '../messages/text.ts'
import { describeEngineCalls } from './custom-json.ts'
import { describeBody } from './operations.ts'
import { amount, clip, count, detail, type Line, raw, say, warn } from './phrases.ts'
import { describeHivePower, describeHolderChange } from './sketch.ts'

/** What Activity keeps of a request that does not use the active key. */
const BRIEF = { operations: 3, characters: 280 }

const UNFOLDED = { characters: 200, lines: 4 }

export const APP_NAME_ROOM = 40

function describeOperation(given: Operation, facts: Facts, account?: string): Line[] {
  const actor = actorOf(given)
  const onBehalf = actor && account && actor !== account && actor !== SOMEONE ? [detail('onBehalfOf', actor)] : []
  const hivePower = hivePowerIn(given)
  if (hivePower) {
    const delegatee = given[0] === 'delegate_vesting_shares' ? String(given[1].delegatee) : undefined
    return [...describeHivePower(hivePower, delegatee), ...onBehalf]
  }
  const [[name], body] = [given, parsedBodyOf(given)]
  // Only a request that an earlier release stored can have come this far unchecked.
  if (!body) return [say('task_draft'), raw(JSON.stringify(given))]
  const carried = name === 'custom_json' || isEngineDeposit([name, body]) ? undefined : engineCallsIn([name, body])
  const hidden = carried ? [warn('warnEngineCall'), ...describeEngineCalls(carried)] : []
  return [...describeBody(name as OperationName, body as BodyOf<OperationName>, facts), ...hidden, ...onBehalf]
}

function describeMarketFees(operations: Operation[]): Line[] {
  const actions = countMarketActions(operations)
  return [
    ...(actions > 1 ? [detail('marketFee', amount(marketFee(actions)))] : []),
    ...(actions > MOST_MARKET_ACTIONS ? [warn('warnMarketLimit', count(MOST_MARKET_ACTIONS), count(actions))] : []),
  ]
}

function describeChallenge({ challenge, image }: TaskOf<'challenge'>): Line {
  if (!image) {
    const app = grantedApp(challenge)
    return app ? say('task_access', clip(app, APP_NAME_ROOM)) : say('task_challenge')
  }
  const { bytes, redirected } = image
  const size = bytes < 1e6 ? count(Math.ceil(bytes / 1000), 'kB') : count((bytes / 1e6).toFixed(1), 'MB')
  return redirected
    ? say('task_imageTo', size, CHECKSUM_HOST)
    : bytes
      ? say('task_image', size)
      : say('task_imageUnsized')
}

const longTextsOf = ([, body]: Operation = ['', {}]): Line[] =>
  ['body', 'json_metadata', 'posting_json_metadata'].flatMap((field) => {
    const text = body[field]
    return typeof text === 'string' && text && text !== '{}'
      ? [{ ...raw(text), folds: text.length > UNFOLDED.characters || text.split('\n').length > UNFOLDED.lines }]
      : []
  })

interface Subject {
  task: Task
  account?: string
  /** Where the request has come to. At `login` it is also one. */
  place?: string
}

const shortened = (line: Line): Line => ({
  ...line,
  args: line.args?.map((arg) => (typeof arg === 'string' ? abridged(arg, BRIEF.characters) : arg)),
})

const withoutSecret = (line: Line): Line =>
  line.key === 'memo' && typeof line.args?.[0] === 'string' && line.args[0].startsWith('#') ? detail('hashMemo') : line

/** What a request asks, in plain words. The brief form is for Activity, and shortens no active-key request and no unknown app action. */
export function summarise({ task, account, place }: Subject, length: 'full' | 'brief', facts: Facts = {}): Phrase[] {
  if (task.type === 'challenge') return [...(place === 'login' ? [say('task_login')] : []), describeChallenge(task)]
  if (task.type === 'draft' && task.sketch) {
    if (!('operations' in task.sketch)) return describeHolderChange(task.sketch)
    const operations = plannedOperationsOf({ task, account })
    const lines = summarise({ task: { type: 'broadcast', operations, keyType: task.keyType }, account }, length, facts)
    const unnamed = (arg: Argument) => (typeof arg === 'string' ? arg.replaceAll(SOMEONE, '…') : arg)
    return lines.map((line) => ({ ...line, args: line.args?.map(unnamed) }))
  }
  if (task.type === 'probe') return [say('task_check')]
  if (task.type !== 'broadcast' && task.type !== 'transaction') return [say(`task_${task.type}`)]
  const described = operationsOf(task).map((operation) => describeOperation(operation, facts, account))
  described.at(-1)?.push(...describeMarketFees(operationsOf(task)))
  const opening = task.type === 'transaction' ? [say('task_transaction')] : []
  // For a broadcast the phone shows the long texts. For a transaction nothing else does.
  const unabridged = (lines: Line[], at: number) => {
    const texts = longTextsOf(operationsOf(task)[at])
    return [...lines.filter(({ key }) => texts.length === 0 || key !== 'verbatim'), ...texts]
  }
  if (length === 'full' && task.type === 'broadcast') return described.flat()
  // The buttons stay in view, so the top must say how much is below.
  const tally = described.length > 1 ? [detail('operationCount', count(described.length))] : []
  if (length === 'full') return [...opening, ...tally, ...described.flatMap(unabridged)]
  const kept = (lines: Line[][]) => [
    ...opening,
    ...lines.flat().flatMap((line) => (line.fleeting ? [] : withoutSecret(line))),
  ]
  if (task.keyType === 'active') return kept(described)
  // A game can move its tokens with the posting key.
  const isKeptWhole = (lines: Line[], at: number) =>
    lines.some(
      ({ key, tone }) =>
        key === 'warnEngineCall' ||
        /^appSm/.test(key) ||
        (tone === 'raw' && operationsOf(task)[at]?.[0] === 'custom_json'),
    )
  const brief = described.flatMap((lines, at) =>
    isKeptWhole(lines, at) ? [lines] : at < BRIEF.operations ? [lines.map(shortened)] : [],
  )
  const others = described.length - brief.length
  return [...kept(brief), ...(others > 0 ? [say('opMore', count(others))] : [])]
}
