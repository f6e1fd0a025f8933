// Every change of a request's phase, and how long each phase may last.
//
//   queued ⇄ naming, asking, preparing
//   queued → saving → sent → pending → (searching, confirming, verifying) → ended
//
// Any phase can end. A request that had to pair first goes back to `queued`, and then round again.
import type { Failure } from '../../messages/errors.ts'
import { type Step, storeRequest } from '../events.ts'
import type { Attempt, Phase, Request, Unverified } from '../request.ts'
import * as timing from '../timing.ts'

const NO_FIELDS = {
  deadline: undefined,
  attempt: undefined,
  topic: undefined,
  failure: undefined,
  unverified: undefined,
}

function enter(step: Step, request: Request, phase: Phase): void {
  Object.assign(request, NO_FIELDS, phase)
  storeRequest(step, request)
}

export const toQueued = (step: Step, request: Request) => enter(step, request, { phase: 'queued' })

export const toNaming = (step: Step, request: Request) =>
  enter(step, request, { phase: 'naming', deadline: step.now + timing.NAMING_MS })

export const toAsking = (step: Step, request: Request, topic: string, ms: number) =>
  enter(step, request, { phase: 'asking', topic, deadline: step.now + ms })

export const toPreparing = (step: Step, request: Request) =>
  enter(step, request, { phase: 'preparing', deadline: step.now + timing.PREPARING_MS })

export const toSaving = (step: Step, request: Request, attempt: Attempt) =>
  enter(step, request, { phase: 'saving', attempt })

/** It is not stored: a restart treats `saving` and `sent` alike. */
export const toSent = (request: Request & { phase: 'saving' }) => void Object.assign(request, { phase: 'sent' })

export const toPending = (step: Step, request: Request, attempt: Attempt, deadline: number) =>
  enter(step, request, { phase: 'pending', attempt, deadline })

export const toSearching = (step: Step, request: Request, failure: Failure) =>
  enter(step, request, { phase: 'searching', failure, deadline: step.now + timing.SEARCHING_MS })

export const toConfirming = (step: Step, request: Request, ms = timing.CONFIRMING_MS) =>
  enter(step, request, { phase: 'confirming', deadline: step.now + ms })

export const toVerifying = (step: Step, request: Request, unverified: Unverified) =>
  enter(step, request, { phase: 'verifying', unverified, deadline: step.now + timing.PREPARING_MS })

/** An ended request can be kept a day for its page. It needs nothing but its outcome, so it keeps no key, text or name. */
export function toEnded(step: Step, request: Request): void {
  const keptMs = request.transaction ? timing.TRANSACTION_KEPT_MS : timing.OUTCOME_KEPT_MS
  enter(step, request, { phase: 'ended', deadline: request.phase === 'ended' ? request.deadline : step.now + keptMs })
  request.task = { type: 'login' }
  request.logged = request.note = request.app = undefined
  request.vetting = { earlier: request.vetting.earlier }
  request.unstored = {}
}

/** An approval's id is not encrypted, and can still be read. Any other answer then counts as unproven. */
export function forgetKey(step: Step, request: Request): void {
  Object.assign(request, { attempt: request.attempt && { ...request.attempt, key: step.newKey(), token: undefined } })
  storeRequest(step, request)
}

/** Moves the deadline of the phase that it is in. */
export const setDeadline = (request: Request, deadline?: number) => void Object.assign(request, { deadline })
