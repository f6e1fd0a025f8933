// The one account of what operations do with money.
import { isToAnother, type Movement, type Payment } from '../../../messages/movement.ts'
import type { Operation } from '../../../messages/provider.ts'
import { hivePowerIn } from '../amounts.ts'
import { engineCallsIn } from '../engine-calls.ts'
import { countMarketActions, marketFee } from '../fees.ts'
import { actorOf, parsedBodyOf } from '../index.ts'
import type { BodyOf, OperationName } from '../shapes.ts'
import { onHiveEngine } from './hive-engine.ts'
import { onHive } from './hive.ts'
import type { Part } from './part.ts'
import { inSplinterlands } from './splinterlands.ts'

function completed(part: Part, actor = ''): Movement {
  const { from = actor, to, via = 'operation' } = part
  const movement: Movement = { ...part, via, from, kind: to === from ? 'own' : part.kind }
  return Object.fromEntries(Object.entries(movement).filter(([, value]) => value !== undefined)) as unknown as Movement
}

/** A draft's Hive Power is still in HP, and is given so. */
export function movementsOf(operation: Operation): Movement[] {
  const [[name], body] = [operation, hivePowerIn(operation) ? operation[1] : parsedBodyOf(operation)]
  if (!body) return []
  const calls = engineCallsIn(operation)
  const isInGame = name === 'custom_json' && String(body.id).startsWith('sm_')
  const parts = [
    ...onHive(name as OperationName, body as BodyOf<OperationName>),
    ...(calls ? onHiveEngine(calls) : []),
    ...(isInGame ? inSplinterlands(String(body.id), String(body.json)) : []),
  ]
  const actor = parts[0] && actorOf(operation)
  return parts.map((part) => completed(part, actor))
}

/** Hive Engine charges for several market actions together, so that fee belongs to no one operation. */
function marketFeeIn(operations: Operation[]): Movement[] {
  const actions = countMarketActions(operations)
  const payer = actions > 1 && operations.find((operation) => countMarketActions([operation]) > 0)
  if (!payer) return []
  const [amount, asset] = marketFee(actions).split(' ')
  return [completed({ kind: 'fee', via: 'token', asset, amount, balance: 'liquid' }, actorOf(payer))]
}

const found = new WeakMap<Operation[], Movement[]>()

export function movementsIn(operations: Operation[]): Movement[] {
  const movements = found.get(operations) ?? [...operations.flatMap(movementsOf), ...marketFeeIn(operations)]
  found.set(operations, movements)
  return movements
}

export const paymentsIn = (operations: Operation[]): Payment[] => movementsIn(operations).filter(isToAnother)

/** Whether operations give anything away or spend it. A post's beneficiaries get only what it has yet to earn. */
export const spendsFunds = (operations: Operation[]) =>
  movementsIn(operations).some(({ kind, via }) => kind !== 'own' && via !== 'share')
