// How a Hive node answers, for Settings and for the guided check.
import type { Phrase } from '../../messages/popup.ts'
import { runCommand } from './background.ts'

const BLOCK_SECONDS = 3
/** Twice the minute that a healthy history may lag. */
const MOST_BLOCKS_BEHIND = 40

/** A field of a value that may be anything. */
export const fieldOf = (value: unknown, name: string): unknown =>
  (value as Record<string, unknown> | null | undefined)?.[name]

/** Undefined when the node gives no answer. */
export async function readNode(url: string, method: string, params: unknown): Promise<unknown> {
  const reply = await runCommand('askNode', { url, method, params })
  return reply.ok ? fieldOf(reply.value, 'answer') : undefined
}

/** The account in a list, or an empty list if there is none. Undefined when no node answers. */
export async function readAccounts(nodes: string[], name: unknown): Promise<unknown[] | undefined> {
  for (const url of nodes) {
    const accounts = await readNode(url, 'condenser_api.get_accounts', [[name]])
    if (Array.isArray(accounts)) return accounts as unknown[]
  }
  return undefined
}

/** Seconds. The head is measured by this computer's clock, and the history against the head. */
export interface NodeHealth {
  ms?: number
  headBehind?: number
  historyBehind?: number
}

/** In blocks. A public node serves `block_api` from the database that holds its history. */
async function historyLag(url: string, head: number): Promise<number | undefined> {
  let [lacks, has] = [-1, MOST_BLOCKS_BEHIND + 1]
  for (let back = 0; has - lacks > 1; back = (lacks + has) >> 1) {
    const answer = await readNode(url, 'block_api.get_block_header', { block_num: head - back })
    if (answer === undefined) return undefined
    if (fieldOf(answer, 'header')) has = back
    else lacks = back
  }
  return has > MOST_BLOCKS_BEHIND ? undefined : has
}

export async function examineNode(url: string): Promise<NodeHealth> {
  const started = performance.now()
  const properties = await readNode(url, 'condenser_api.get_dynamic_global_properties', [])
  const [head, time] = [fieldOf(properties, 'head_block_number'), fieldOf(properties, 'time')]
  const headTime = typeof time === 'string' ? Date.parse(`${time}Z`) : NaN
  if (typeof head !== 'number' || Number.isNaN(headTime)) return {}
  const health = { ms: Math.round(performance.now() - started), headBehind: Math.round((Date.now() - headTime) / 1000) }
  const blocks = await historyLag(url, head)
  return blocks === undefined ? health : { ...health, historyBehind: blocks * BLOCK_SECONDS }
}

export const isHealthy = ({ headBehind = Infinity, historyBehind = Infinity }: NodeHealth) =>
  Math.abs(headBehind) <= 15 + BLOCK_SECONDS && historyBehind <= 60

export function describeHealth(url: string, health: NodeHealth): Phrase {
  const [{ host }, { headBehind, historyBehind }] = [new URL(url), health]
  if (headBehind === undefined) return { key: 'checkNodeSilent', args: [host], tone: 'warning' }
  if (isHealthy(health)) return { key: 'nodeWorks', args: [host] }
  const args = [host, String(headBehind)]
  if (historyBehind === undefined) return { key: 'checkNodeNoHistory', args, tone: 'warning' }
  return { key: 'checkNodeFacts', args: [...args, String(historyBehind)], tone: 'warning' }
}
