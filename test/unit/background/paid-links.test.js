import 'fake-indexeddb/auto'
import { beforeEach, expect, test, vi } from 'vitest'
import { createPaidLinkFinder } from '../../../src/background/lookups/paid-links.ts'
import { createStorage } from '../../../src/background/storage/database.ts'
import { noChanges } from '../../../src/machine/stored.ts'
import { OPEN_LINK } from '../../../src/messages/page.ts'
import { scenario } from '../../support/scenario.js'

beforeEach(() => (globalThis.indexedDB = new IDBFactory()))

const INVOICE = 'transfer?to=bob&amount=5 HBD&memo=order-17'
const YEAR_S = 365 * 86_400

test.each([
  ['was paid', 'approve', INVOICE, true],
  ['was paid, and is now written with other decimals', 'approve', INVOICE.replace('5 ', '5.000 '), true],
  ['was refused', 'reject', INVOICE, false],
  ['got an id that was made up', 'forge', INVOICE, false],
  ['was paid, and now has another memo', 'approve', INVOICE.replace('17', '18'), false],
])('a year after a link %s, does its first card say that it is paid?', async (_, answer, link, saysSo) => {
  const { openLink, call, wallet, wait, restart, rows, cards, host } = scenario()
  await openLink(INVOICE)
  await wallet(answer)
  await wait(400)
  const [row] = rows()
  const storage = createStorage()
  await storage.write({ ...noChanges(), payments: new Map([[row.order, row]]) }, {})
  await restart(YEAR_S)
  await call(OPEN_LINK, ` hive://sign/${link}`)
  const findPayment = vi.fn(storage.findPayment)
  createPaidLinkFinder(host.engine, { findPayment })()
  await findPayment.mock.results[0].value
  await new Promise(setImmediate)
  const paidBefore = saysSo ? { at: row.endedAt, account: 'alice', isDone: true } : undefined
  expect(cards().map((card) => [card.stage, card.paidBefore])).toEqual([['naming', paidBefore]])
})
