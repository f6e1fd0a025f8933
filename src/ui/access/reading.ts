// Reads the chain for the page. What could not be read is said, and never taken for an empty list.
import type { Grant } from '../../hive/access/grants.ts'
import { answerIn, type Nodes, queryNodes, queryUntilTwoAgree } from '../../hive/nodes/client.ts'
import { GRANT_LISTS, grantsOn, grantsQuery, type ListName } from '../../hive/nodes/grant-lists.ts'
import { vestingQuery } from '../../hive/nodes/queries.ts'
import { loadList } from '../../messages/lists.ts'
import type { Facts } from '../../messages/task.ts'
import { runCommand } from '../shared/background.ts'
import { readNode } from '../shared/node-health.ts'

export type Part = ListName | 'account'

export interface Reading {
  grants: Grant[]
  /** The parts that have been read whole, or have failed. The others are still being read. */
  parts: Partial<Record<Part, 'read' | 'failed'>>
  isMissing?: boolean
  rate?: Facts['rate']
  listed?: Set<string>
}

async function nodesInUse(): Promise<Nodes> {
  const settings = await runCommand('settings', {})
  return {
    urls: settings.ok ? settings.value.nodes : [],
    ask: async (url, { method, params, schema }) => answerIn(schema, await readNode(url, method, params)),
  }
}

/** An undo restates an authority, so one lying node must not decide what is in it. */
export const readAccount = async (name: string) => (await queryUntilTwoAgree(await nodesInUse(), grantsQuery(name)))[0]

/** Calls back whenever more is known. */
export async function readGrants(name: string, onReading: (reading: Reading) => void): Promise<void> {
  let reading: Reading = { grants: [], parts: {} }
  const learn = (more: Partial<Reading>) => onReading((reading = { ...reading, ...more }))
  const add = (grants: Grant[]) => learn({ grants: [...reading.grants, ...grants] })
  const nodes = await nodesInUse()

  async function read(part: Part): Promise<void> {
    if (part !== 'account') {
      for await (const page of GRANT_LISTS[part](name, (query) => queryNodes(nodes, query))) add(page)
      return
    }
    const account = await readAccount(name)
    if (account) add(grantsOn(account))
    else learn({ isMissing: true })
  }

  await Promise.allSettled([
    loadList('bad-actors').then((listed) => learn({ listed })),
    queryNodes(nodes, vestingQuery).then((rate) => learn({ rate })),
    ...(['account', ...Object.keys(GRANT_LISTS)] as Part[]).map(async (part) => {
      const result = await read(part).then(
        () => 'read',
        () => 'failed',
      )
      learn({ parts: { ...reading.parts, [part]: result } })
    }),
  ])
}
