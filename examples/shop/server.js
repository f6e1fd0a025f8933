// A whole shop: login, orders in SQLite, and payments that it finds by itself. The page never says that it has paid.
import { randomUUID } from 'node:crypto'
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { createInvoice, createLoginVerifier, findPayment, LoginError, PaymentError } from 'hiveauth-bridge/server'
import sqlite from 'node-sqlite3-wasm'
import QRCode from 'qrcode'

const { PORT = '3000', SHOP_ACCOUNT = '', SHOP_DATABASE = 'shop.sqlite', HIVE_NODES } = process.env
const { SHOP_ORIGIN = `http://localhost:${PORT}` } = process.env
if (!SHOP_ACCOUNT) throw new Error('Set SHOP_ACCOUNT to the Hive account that is to be paid.')
const nodes = HIVE_NODES?.split(',')

const PRODUCT = { name: 'A jar of honey', price: '4.500 HBD' }
/** An order that is older is looked for only when its page is opened. */
const WATCHED_MS = 86_400_000
const MOST_BODY_BYTES = 10_000

const database = new sqlite.Database(SHOP_DATABASE)
database.exec(`
  CREATE TABLE IF NOT EXISTS logins (token TEXT PRIMARY KEY, account TEXT NOT NULL);
  CREATE TABLE IF NOT EXISTS orders (
    id TEXT PRIMARY KEY, account TEXT, created INTEGER NOT NULL, invoice TEXT NOT NULL, payment TEXT, others TEXT NOT NULL DEFAULT '[]')`)

/** @typedef {{ id: string, created: number, invoice: string, payment: string | null, others: string }} Order */

/** @type {(where: string, ...values: (string | number)[]) => Order[]} */
const ordersWhere = (where, ...values) =>
  /** @type {Order[]} */ (database.all(`SELECT * FROM orders WHERE ${where}`, values))

const watched = new Set()

/** Asking twice gives the same payment, so a restart or a second server needs no care. @param {Order} order */
async function watch({ id, created, invoice }) {
  if (watched.has(id)) return
  watched.add(id)
  do {
    try {
      const { others, ...payment } = await findPayment(JSON.parse(invoice), { nodes, waitMs: 10_000 })
      database.run('UPDATE orders SET payment = ?, others = ? WHERE id = ?', [
        JSON.stringify(payment),
        JSON.stringify(others),
        id,
      ])
      console.log(`Order ${id} is paid by @${payment.from}. Send the honey.`)
      break
    } catch (error) {
      if (!(error instanceof PaymentError)) throw error
      // The order stays open: the right transfer may still come.
      if (error.code === 'wrong_payment')
        database.run('UPDATE orders SET others = ? WHERE id = ?', [JSON.stringify(error.transfers), id])
      await sleep(100)
    }
  } while (Date.now() - created < WATCHED_MS)
  watched.delete(id)
}

const verifier = createLoginVerifier({ origin: SHOP_ORIGIN, nodes })

/** @typedef {{ body: Record<string, unknown>, account: string | null, setCookie(cookie: string): void }} Call */

/** @type {Record<string, (call: Call) => unknown>} */
const ROUTES = {
  '/shop': ({ account }) => ({
    product: PRODUCT,
    account,
    orders: ordersWhere('account = ?', account ?? '').map(({ id, payment }) => ({ id, isPaid: !!payment })),
  }),
  '/challenge': ({ body }) => verifier.createChallenge(String(body.account)),
  async '/login'({ body, setCookie }) {
    const [{ account }, token] = [await verifier.verify(body.account, body.proof), randomUUID()]
    database.run('INSERT INTO logins VALUES (?, ?)', [token, account])
    setCookie(`login=${token}; HttpOnly; SameSite=Strict${SHOP_ORIGIN.startsWith('https') ? '; Secure' : ''}`)
    return account
  },
  '/buy'({ account }) {
    const [id, invoice] = [randomUUID(), createInvoice({ to: SHOP_ACCOUNT, amount: PRODUCT.price, note: PRODUCT.name })]
    database.run('INSERT INTO orders (id, account, created, invoice) VALUES (?, ?, ?, ?)', [
      id,
      account,
      Date.now(),
      JSON.stringify(invoice),
    ])
    ordersWhere('id = ?', id).forEach(watch)
    return id
  },
  async '/order'({ body }) {
    const [order] = ordersWhere('id = ?', String(body.id))
    if (!order) return null
    if (!order.payment) void watch(order)
    const [invoice, payment, others] = [order.invoice, order.payment ?? 'null', order.others].map((json) =>
      JSON.parse(json),
    )
    return { invoice, payment, others, code: await QRCode.toDataURL(invoice.link, { scale: 5 }) }
  },
}

/** @param {import('node:http').IncomingMessage} request @param {import('node:http').ServerResponse} response */
async function serve(request, response) {
  const { method, url = '', headers } = request
  if (method === 'GET') {
    const [file, type] = url === '/checkout.js' ? ['checkout.js', 'text/javascript'] : ['index.html', 'text/html']
    return response.writeHead(200, { 'content-type': type }).end(await readFile(new URL(file, import.meta.url)))
  }
  const isAllowed =
    Object.hasOwn(ROUTES, url) && headers.origin === SHOP_ORIGIN && Number(headers['content-length']) <= MOST_BODY_BYTES
  if (!isAllowed) return response.writeHead(400).end('The shop does not take that request.')
  const body = Object(JSON.parse(Buffer.concat(await request.toArray()).toString()))
  const login = database.get(
    'SELECT account FROM logins WHERE token = ?',
    /\blogin=([\w-]+)/.exec(headers.cookie ?? '')?.[1] ?? '',
  )
  const setCookie = (/** @type {string} */ cookie) => void response.setHeader('set-cookie', cookie)
  const result = await ROUTES[url]?.({ body, account: login && String(login.account), setCookie })
  return response.end(JSON.stringify(result))
}

createServer((request, response) => {
  serve(request, response).catch((error) => {
    if (error instanceof LoginError)
      return response.writeHead(error.code === 'node_error' ? 503 : 401).end(error.message)
    console.error(error)
    return response.writeHead(500).end('Something went wrong.')
  })
}).listen(Number(PORT), 'localhost', () => console.log(`The shop is at ${SHOP_ORIGIN}`))

ordersWhere('payment IS NULL AND created > ?', Date.now() - WATCHED_MS).forEach(watch)
