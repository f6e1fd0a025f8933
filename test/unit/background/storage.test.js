import 'fake-indexeddb/auto'
import { readFileSync } from 'node:fs'
import { openDB } from 'idb'
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest'
import { createStorage } from '../../../src/background/storage/database.ts'
import { FORMAT } from '../../../src/background/storage/migrations.ts'
import { fromPaymentRecord } from '../../../src/background/storage/records.ts'
import { rememberedUntil } from '../../../src/machine/ledger/retention.ts'
import { noChanges } from '../../../src/machine/stored.ts'
import { stateFrom } from '../../../src/machine/requests/restart.ts'
import { sessionsOf } from '../../../src/machine/requests/sessions.ts'
import { runStep } from '../../../src/machine/step.ts'
import { unseal } from '../../../src/sandbox/wallet/cipher.ts'
import { like } from '../../support/operations.js'
import { scenario, transfer } from '../../support/scenario.js'
import { inWords } from '../../support/words.js'
import { readInPieces, readOrders } from '../../../src/ui/popup/activity/record.ts'

const paymentsIn = async (storage) => (await storage.readLatest(20)).filter(({ isOnRecord }) => isOnRecord).reverse()

beforeEach(() => (globalThis.indexedDB = new IDBFactory()))

/** The stores of each released format, by key path. Neither these nor the fixtures may ever be edited. */
const LAYOUTS = { 1: { sessions: ['origin', 'account'], requests: 'id', activity: 'order', values: null } }
LAYOUTS[2] = { ...LAYOUTS[1], traces: 'id' }
LAYOUTS[3] = { ...LAYOUTS[1], broadcasts: 'id', blocks: 'number' }
LAYOUTS[4] = { ...LAYOUTS[3], payments: 'order' }
LAYOUTS[5] = LAYOUTS[4]

/** Lays down a database as that release left it. The fixture was dumped from the built extension. */
async function restore(format, edit) {
  const fixture = JSON.parse(readFileSync(`test/fixtures/format-${format}.json`))
  edit?.(fixture)
  const database = await openDB('hiveauth-bridge', format, {
    upgrade(database) {
      for (const [name, keyPath] of Object.entries(LAYOUTS[format])) {
        const store = database.createObjectStore(name, { keyPath })
        if (name === 'payments' && format >= 5) store.createIndex('invoices', 'invoices', { multiEntry: true })
        for (const [key, value] of Object.entries(fixture[name])) void store.put(value, keyPath ? undefined : key)
      }
    },
  })
  database.close()
  return fixture
}

test.each(Array.from({ length: FORMAT }, (_, index) => index + 1))(
  'format %i opens whole, and its sessions work',
  async (format) => {
    const { sessions, requests, values, ...stores } = await restore(format)
    const activity = [...stores.activity, ...(stores.payments ?? []).map(fromPaymentRecord)]
      .map(({ isPayment, ...row }) => (isPayment === undefined ? row : { ...row, isHighStakes: isPayment }))
      .sort((a, b) => a.endedAt - b.endedAt)
    const storage = createStorage()
    const state = stateFrom(await storage.load(), values.meta.nowAt)
    const { origin, key, token, relay } = sessions.find(({ account }) => account === 'alice')
    expect(state.settings).toMatchObject(values.settings)
    expect(sessionsOf(state, origin)).toMatchObject(sessions)
    expect(sessionsOf(state, origin).map(({ wallet }) => wallet)).toEqual([
      format === 1 ? 'unchecked' : 'keychain',
      'service',
    ])
    expect(state.requests.get(requests[0].id)).toMatchObject({ kind: 'broadcast', caller: 'away', place: 'wallet' })
    expect(await storage.readLatest(20)).toMatchObject(activity.toReversed())
    for (const { summary } of activity) expect(inWords(summary[0])).not.toBe('')

    const run = (event) =>
      runStep(state, event, { ...state.meta, random: () => 0 }, noChanges()).filter(({ type }) => type !== 'read')
    const receive = (frame) => run({ type: 'frame', socket: 1, data: JSON.stringify(frame) })
    const { uuid } = requests[0].attempt
    expect(run({ type: 'restored' })).toEqual([{ type: 'connect', socket: 1, url: relay }])
    expect(receive({ cmd: 'connected', protocol: 1 })).toMatchObject([
      { text: JSON.stringify({ cmd: 'attach_req', uuid }) },
    ])
    receive({ cmd: 'sign_ack', uuid, data: 'a'.repeat(40) })

    expect(state.broadcasts.get(requests[0].id)).toMatchObject({ actor: 'alice', transaction: 'a'.repeat(40) })

    const submission = {
      kind: 'challenge',
      task: { type: 'challenge', challenge: 'x', keyType: 'posting' },
      pairing: 'never',
    }
    const [save] = run({ type: 'submit', id: 'new', origin, submission, fromPage: true })
    const frame = JSON.parse(run({ ...save, type: 'saved', ok: true })[0].text)
    expect(frame).toMatchObject({ account: 'alice', token })
    expect(JSON.parse(unseal(frame.data, key)).nonce).toBeGreaterThan(values.meta.nonce)
  },
)

test('what format 2 called absent is sought anew, and its retry is asked about', async () => {
  const { values, traces, requests } = await restore(2, (fixture) => {
    const [trace, [request]] = [fixture.traces[2], fixture.requests]
    Object.assign(trace, {
      finding: 'absent',
      look: undefined,
      row: { ...trace.row, finding: { is: 'absent', at: 1 } },
    })
    const submission = { ...request.submission, task: { type: 'transaction' } }
    fixture.requests.push({
      ...request,
      id: 'agreed',
      attempt: undefined,
      phase: 'queued',
      consented: true,
      submission,
    })
  })
  const state = stateFrom(await createStorage().load(), values.meta.nowAt)
  expect([...state.broadcasts.keys()]).toEqual(traces.map(({ id }) => id))
  expect(['agreed', requests[0].id].map((id) => state.requests.get(id).vetting.agreed)).toEqual([
    { consent: 'sign' },
    undefined,
  ])
  state.requests.delete('agreed')
  const changes = noChanges()
  const run = (event) => runStep(state, event, { ...state.meta, random: () => 0 }, changes)
  expect(run({ type: 'restored' })).toContainEqual(expect.objectContaining({ read: { what: 'progress' } }))
  const { is, until } = changes.activity.get(traces[2].row.order).finding
  expect([is, Math.round((until - values.meta.nowAt) / 1000)]).toEqual(['looking', 170])

  const operations = [['transfer', { from: 'alice', to: 'bob', amount: '2.000 HIVE', memo: '' }]]
  const submission = { kind: 'broadcast', task: { type: 'broadcast', keyType: 'active', operations }, pairing: 'never' }
  run({ type: 'submit', id: 'retry', origin: traces[0].origin, submission, fromPage: true })
  expect(state.requests.get('retry')).toMatchObject({ phase: 'asking', vetting: { earlier: requests[0].id } })
})

test('a database from a newer release is refused, and left as it is', async () => {
  const newer = await openDB('hiveauth-bridge', FORMAT + 1, {
    upgrade: (database) => database.createObjectStore('future'),
  })
  await expect(createStorage().load()).rejects.toMatchObject({ name: 'VersionError' })
  expect([...newer.objectStoreNames]).toEqual(['future'])
})

test('a write that fails part-way stores nothing', async () => {
  const storage = createStorage()
  await storage.load()
  const changes = noChanges()
  changes.sessions.set('good', { session: { origin: 'https://a.test', account: 'alice' } })
  changes.requests.set('bad', { id: 'bad', vetting: {}, task: { cannotBeStored() {} } })
  expect(await storage.write(changes, {})).toBe(false)
  expect((await storage.load()).sessions).toEqual([])
})

test('a write that clears the activity keeps the rows that it holds itself', async () => {
  const storage = createStorage()
  const rows = (...orders) => new Map(orders.map((order) => [order, { order }]))
  await storage.write({ ...noChanges(), activity: rows(1, 2, 3, 4) }, {})
  await storage.write({ ...noChanges(), activity: new Map([[4, undefined]]) }, {})
  expect(await storage.readLatest(20)).toEqual([{ order: 3 }, { order: 2 }, { order: 1 }])
  await storage.write({ ...noChanges(), clearsActivity: true, activity: rows(2) }, {})
  expect(await storage.readLatest(20)).toEqual([{ order: 2 }])
})

test.each([1, 2, 3])("format %i's payments move to their own store, and nothing else does", async (format) => {
  const row = (order, key) => ({ order, summary: [{ key, args: [] }], status: 'approved' })
  const { activity } = await restore(format, ({ activity }) =>
    activity.push(row(91, 'opVote'), row(92, 'opWitnessVote'), row(93, 'appFollow'), row(94, 'appSmTransfer')),
  )
  const storage = createStorage()
  const { broadcasts } = await storage.load()
  const expected = activity.filter(
    ({ summary: [{ key }], refusals }) => /Transfer|Witness|Delegate|Authorities/.test(key) && !refusals,
  )
  expect(expected.length).toBeGreaterThan(2)
  expect(await paymentsIn(storage)).toMatchObject(
    expected.map((one) => ({ ...one, isHighStakes: true, isOnRecord: true })),
  )
  expect(await storage.readLatest(20)).toHaveLength(activity.length)
  // News of a broadcast must rewrite its row, and not add a second in the other store.
  for (const { row } of broadcasts.filter(({ row }) => row))
    expect(row.isOnRecord === true).toBe(expected.some(({ order }) => order === row.order))
})

test('every payment is kept and read in pieces, and Clear erases them', async () => {
  const storage = createStorage()
  const payments = new Map(Array.from({ length: 10_003 }, (_, at) => [at + 1, { order: at + 1 }]))
  expect(await storage.write({ ...noChanges(), payments }, {})).toBe(true)
  expect(await storage.readLatest(2)).toEqual([{ order: 10_003 }, { order: 10_002 }])
  const read = []
  for await (const { rows } of readInPieces(await readOrders())) read.push(...rows.map(({ order }) => order))
  expect(read).toEqual([...payments.keys()].reverse())
  await storage.write({ ...noChanges(), clearsActivity: true }, {})
  expect(await readOrders()).toEqual([])
})

test('a database that never answers fails the load within 10 s', async () => {
  vi.useFakeTimers()
  onTestFinished(vi.useRealTimers)
  vi.spyOn(indexedDB, 'open').mockImplementation(() => new IDBOpenDBRequest())
  const failed = vi.fn()
  createStorage().load().catch(failed)
  await vi.advanceTimersByTimeAsync(5000)
  expect(failed).not.toHaveBeenCalled()
  await vi.advanceTimersByTimeAsync(4000)
  expect(failed).toHaveBeenCalledOnce()
})

test('a doubtful payment that format 3 stored is remembered for a day', async () => {
  const { values, broadcasts } = await restore(3)
  const doubtful = broadcasts.filter(({ role, assured }) => role === 'active' && assured === undefined)
  const state = stateFrom(await createStorage().load(), values.meta.nowAt)
  const until = doubtful.map(({ id, sent }) => rememberedUntil(state.broadcasts.get(id)) - sent)
  expect(new Set(until.map(Math.round))).toEqual(new Set([86_400_000]))
})

test.each([1, 2, 3, 4])("format %i's payment gets its movement", async (format) => {
  await restore(format)
  const [{ movements }] = await paymentsIn(createStorage())
  expect(movements).toMatchObject([{ kind: 'paid', from: 'alice', to: 'bob', amount: '1.500', asset: 'HBD' }])
})

test('the write before a payment is sent is strict, and that before a vote is not', async () => {
  const transaction = vi.spyOn(IDBDatabase.prototype, 'transaction')
  onTestFinished(() => transaction.mockRestore())
  const durabilities = []
  for (const operation of [transfer(), like('vote')]) {
    const { broadcast, host } = scenario()
    await broadcast(operation)
    const { mustBeDurable } = host.written.find(({ broadcasts }) => broadcasts.length > 0)
    await createStorage().write({ ...noChanges(), mustBeDurable }, {})
    durabilities.push(transaction.mock.lastCall[2].durability)
  }
  expect(durabilities).toEqual(['strict', 'relaxed'])
})

test('a payment that format 4 left on the phone is known by its money', async () => {
  const { values, requests } = await restore(4)
  const state = stateFrom(await createStorage().load(), values.meta.nowAt)
  const { origin, submission } = requests[0]
  const operations = [['transfer', { ...submission.task.operations[0][1], memo: 'another' }]]
  const retry = { ...submission, task: { ...submission.task, operations } }
  runStep(state, { type: 'submit', id: 'retry', origin, submission: retry, fromPage: true }, state.meta, noChanges())
  expect(state.requests.get('retry')).toMatchObject({ phase: 'asking', vetting: { earlier: requests[0].id } })
})
