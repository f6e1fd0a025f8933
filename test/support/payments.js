/** Runs in a page of the extension. Replaces the record of payments with this many, one an hour, each of `transfers` transfers. The background must be stopped. */
export async function storePayments(count, transfers = 1) {
  const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)))
  const database = await done(indexedDB.open('hiveauth-bridge'))
  const transaction = database.transaction(['payments', 'values'], 'readwrite')
  const [payments, values] = [transaction.objectStore('payments'), transaction.objectStore('values')]
  const meta = await done(values.get('meta'))
  payments.clear()
  for (let n = 1; n <= count; n++) {
    const receivers = Array.from({ length: transfers }, (_, at) => `friend${(n + at) % 300}`)
    payments.put({
      order: meta.activityOrder + n,
      origin: `https://shop${n % 7}.example`,
      account: 'alice',
      summary: receivers.flatMap((to) => [
        { key: 'opTransfer', args: [{ number: `${n}.250`, unit: 'HBD' }, to] },
        { key: 'memo', args: [`Invoice ${n}, with thanks for the work`], minor: true },
      ]),
      movements: receivers.map((to) => ({
        kind: 'paid',
        via: 'transfer',
        from: 'alice',
        to,
        amount: `${n}.250`,
        asset: 'HBD',
        balance: 'liquid',
      })),
      finding: { is: 'through', at: 0 },
      endedAt: Date.now() - (count - n + 1) * 3_600_000,
      status: 'approved',
      transaction: n.toString(16).padStart(40, 'c'),
      isHighStakes: true,
      isOnRecord: true,
    })
  }
  await done(values.put({ ...meta, activityOrder: meta.activityOrder + count }, 'meta'))
  database.close()
}
