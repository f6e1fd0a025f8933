// Takes in what a node has answered.
import type { Block, ChainAnswer, ChainTransaction, Progress } from '../../hive/nodes/chain-reads.ts'
import { operationFingerprint, fingerprintOf } from '../../hive/fingerprints/operations.ts'
import { isPrivateTransfer, withoutPrivateMemo } from '../../hive/operations/memo.ts'
import { actorOf } from '../../hive/operations/index.ts'
import type { Operation } from '../../messages/provider.ts'
import type { Authority } from '../../messages/task.ts'
import { storeBroadcast, type Step } from '../events.ts'
import { HISTORY_EVERY_MS } from '../timing.ts'
import { keepBlock, irreversibleBefore } from './blocks.ts'
import { noteNodeTime, inclusionWindowOf } from './inclusion-window.ts'
import { unprovenRecords } from './records.ts'
import type { Broadcast, Sighting, Watch } from './types.ts'

const HEADS_KEPT_MS = 60_000

function noteTransaction(
  step: Step,
  searchedFor: Broadcast[],
  found: ChainTransaction,
  place: Pick<Sighting, 'id' | 'block' | 'time' | 'isFinal'>,
) {
  const { operations, ref_block_num, expiration } = found
  const actor = operations[0] && actorOf(operations[0])
  const concerned = searchedFor.filter((one) => one.actor === actor || one.transaction === place.id)
  if (concerned.length === 0) return
  const plain = fingerprintOf(operations).all
  const age = ref_block_num === undefined ? undefined : (place.block - ref_block_num) & 0xffff
  for (const broadcast of concerned) {
    const { hasPrivateMemo } = broadcast
    const all = hasPrivateMemo ? fingerprintOf(operations.map(withoutPrivateMemo)).all : plain
    const inClear = hasPrivateMemo && operations.some(isPrivateTransfer)
    if (broadcast.fingerprint.all !== all && broadcast.transaction !== place.id) continue
    const [lead, known] = [broadcast.watch?.lead, broadcast.sightings.find(({ id }) => id === place.id)]
    const time = place.time ?? known?.time ?? (lead?.id === place.id ? lead.time : undefined)
    broadcast.sightings = [
      ...broadcast.sightings.filter((sighting) => sighting !== known),
      { ...(known?.isFinal ? known : place), time, all, age, expiration, inClear },
    ]
    storeBroadcast(step, broadcast)
  }
}

function noteProgress(step: Step, url: string, progress: Progress): void {
  const { state, now } = step
  const recent = state.ledger.heads.filter(({ received }) => received > now - HEADS_KEPT_MS)
  state.ledger.heads = [...recent, { ...progress, url, received: now }]
  for (const broadcast of unprovenRecords(state)) {
    if (broadcast.nodeOffset === undefined) storeBroadcast(step, broadcast)
    noteNodeTime(step, broadcast, progress.time)
  }
}

function noteBlock(step: Step, number: number, block: Block, irreversible: number): boolean {
  const { block_id, previous, timestamp: time, transactions, transaction_ids } = block
  if (!keepBlock(step, { number, id: block_id, previous, time, read: step.now, irreversible })) return false
  const searchedFor = unprovenRecords(step.state)
  // An earlier copy of this block may have been from a fork.
  const isStale = ({ block, isFinal }: Sighting) => block === number && !isFinal
  for (const broadcast of searchedFor.filter(({ sightings }) => sightings.some(isStale))) {
    broadcast.sightings = broadcast.sightings.filter((sighting) => !isStale(sighting))
    storeBroadcast(step, broadcast)
  }
  for (const [at, found] of transactions.entries()) {
    noteTransaction(step, searchedFor, found, { id: transaction_ids[at] ?? '', block: number, time })
  }
  return true
}

/** An entry is one operation, so it only leads to the transaction that must then be fetched. */
function noteHistory(step: Step, broadcast: Broadcast, entries: { id: string; time: number; op: Operation }[]): void {
  const { watch, fingerprint, sightings, hasPrivateMemo } = broadcast
  if (!watch) return
  broadcast.sightings = sightings.map((one) => ({
    ...one,
    time: one.time ?? entries.find(({ id }) => id === one.id)?.time,
  }))
  const { from } = inclusionWindowOf(broadcast)
  const lead = entries.find(
    ({ id, time, op }) =>
      time >= from &&
      fingerprint.first.startsWith(`${op[0]} `) &&
      !sightings.some((one) => one.id === id) &&
      operationFingerprint(hasPrivateMemo ? withoutPrivateMemo(op) : op) === fingerprint.first,
  )
  // One answer serves all of an account's broadcasts, and most learn nothing from it that is worth storing.
  if (lead || watch.lead || sightings.length > 0) storeBroadcast(step, broadcast)
  watch.lead = lead && { id: lead.id, time: lead.time }
  watch.nextLookUp = lead ? step.now : nextLookUp(step, watch)
}

export const nextLookUp = ({ now }: Step, { blocksFrom, until }: Watch) =>
  now + (blocksFrom === undefined && until <= now ? HISTORY_EVERY_MS.cosigned : HISTORY_EVERY_MS.routine)

/** We cannot know which of the account's keys the phone has, so one that is too light to sign alone is enough. */
const needsSeveral = ({ weight_threshold, account_auths, key_auths }: Authority) =>
  [...account_auths, ...key_auths].some(([, weight]) => weight < weight_threshold)

/** False when the node has not given what it should have. */
export function noteAnswer(step: Step, said: ChainAnswer, url: string, started: number): boolean {
  const { state } = step
  if (said.what === 'progress') noteProgress(step, url, said.answer)
  else if (said.what === 'block') {
    return (
      said.answer !== null && noteBlock(step, said.number, said.answer, irreversibleBefore(state.ledger, url, started))
    )
  } else if (said.what === 'transaction') {
    const searchedFor = unprovenRecords(state)
    if (said.answer)
      noteTransaction(step, searchedFor, said.answer, { id: said.id, block: said.answer.block_num, isFinal: true })
    for (const { watch, transaction } of searchedFor) {
      if (watch && (watch.lead?.id ?? transaction) === said.id)
        Object.assign(watch, { lead: undefined, nextLookUp: nextLookUp(step, watch) })
    }
  } else {
    for (const broadcast of unprovenRecords(state).filter(({ actor }) => actor === said.account)) {
      if (said.what === 'history') {
        if (!awaitsId(broadcast)) noteHistory(step, broadcast, said.answer)
      } else if (!broadcast.signers) {
        const { answer } = said
        const roles = broadcast.role ? [broadcast.role] : (['active', 'posting'] as const)
        broadcast.signers = answer && roles.some((role) => needsSeveral(answer[role])) ? 'several' : 'one'
        storeBroadcast(step, broadcast)
      }
    }
  }
  return true
}

/** It has a transaction's id, from its wallet or from a reversible block, that no look-up has shown yet. */
export const awaitsId = ({ transaction, sightings }: Broadcast) =>
  transaction !== undefined && !sightings.some(({ id, isFinal }) => id === transaction && isFinal)
