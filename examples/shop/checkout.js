// The shop's page. It offers whichever wallet the browser has, and a QR code that needs none.

/** @typedef {import('hiveauth-bridge/server').Invoice} Invoice */
/** @typedef {Record<string, (...args: unknown[]) => void>} Keychain */

const element = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (document.getElementById(id))
const keychain = () => /** @type {{ hive_keychain?: Keychain }} */ (window).hive_keychain

/** @param {string} path */
async function post(path, body = {}) {
  const response = await fetch(path, { method: 'POST', body: JSON.stringify(body) })
  if (!response.ok) throw new Error(await response.text())
  return response.json()
}

/** Keychain takes a callback, and reports a failure as a result. @type {(method: string, ...args: unknown[]) => Promise<unknown>} */
const askKeychain = (method, ...args) =>
  new Promise((resolve, reject) =>
    keychain()?.[method]?.(...args, (/** @type {{ success: boolean, message: string }} */ reply) =>
      reply.success ? resolve(reply) : reject(new Error(reply.message)),
    ),
  )

/** @type {(id: string, action: () => Promise<unknown>) => void} */
function onPress(id, action) {
  element(id).onclick = async () => {
    element(id).disabled = true
    element('problem').textContent = await action().then(
      () => '',
      (error) => error.message,
    )
    element(id).disabled = false
  }
}

async function logIn() {
  const account = element('account').value
  const challenge = await post('/challenge', { account })
  const proof = window.hiveauth
    ? (await window.hiveauth.login({ account, challenge })).proof
    : await askKeychain('requestSignBuffer', account, challenge, 'Posting')
  await post('/login', { account, proof })
  await showShop()
}

/** @param {Invoice} invoice */
function offerPayment({ to, amount, memo, link }) {
  const [number, coin] = amount.split(' ')
  onPress('pay-hiveauth', async () => {
    const { account: from } = await /** @type {import('hiveauth-bridge').HiveAuth} */ (window.hiveauth).login()
    await window.hiveauth?.broadcast({ operations: [['transfer', { from, to, amount, memo }]] })
  })
  onPress('pay-keychain', () =>
    askKeychain('requestTransfer', element('account').value || null, to, number, memo, coin),
  )
  element('link').setAttribute('href', link)
}

/** Only the server's word counts, so it makes no difference if this tab is closed. @param {string} id */
async function showOrder(id) {
  const order = await post('/order', { id }).catch(() => undefined)
  if (order === null) return void (element('status').textContent = 'There is no such order.')
  if (order) {
    const { invoice, payment, others, code } = order
    const [other] = others
    offerPayment(invoice)
    element('code').src = code
    element('pay').hidden = payment !== null
    element('status').textContent = payment ? `Paid by @${payment.from}. Thank you!` : `Waiting for ${invoice.amount}.`
    element('others').textContent = other
      ? `We ${payment ? 'also ' : ''}got ${other.amount} from @${other.from}. Write to us about that.`
      : ''
    if (payment) return
  }
  setTimeout(showOrder, 1000, id)
}

async function showShop() {
  const { product, account, orders } = await post('/shop')
  element('product').textContent = `${product.name}: ${product.price}`
  element('who').textContent = account ? `Logged in as @${account}` : ''
  element('account').value ||= account ?? ''
  element('orders').replaceChildren(
    ...orders.map((/** @type {{ id: string, isPaid: boolean }} */ { id, isPaid }) =>
      Object.assign(document.createElement('a'), {
        href: `/?order=${id}`,
        textContent: `Order ${id.slice(0, 8)}: ${isPaid ? 'paid' : 'open'}`,
      }),
    ),
  )
}

/** Keychain's script comes some time after the page has loaded. */
function showWallets() {
  element('pay-hiveauth').hidden = !window.hiveauth
  element('pay-keychain').hidden = !keychain()
  element('login').hidden = !(window.hiveauth ?? keychain()) || element('who').textContent !== ''
}

const order = new URLSearchParams(location.search).get('order')
onPress('log-in', logIn)
onPress('buy', async () => location.assign(`/?order=${await post('/buy')}`))
element('buy').hidden = order !== null
setInterval(showWallets, 250)
void showShop()
if (order) void showOrder(order)
