// Stands in for a desktop wallet's content script and its window. It approves at once, unless the page's
// `<html data-desktop-wallet="ask">` has it show a prompt, and answers with what it was asked in place of a signature.
declare const chrome: { runtime: { getURL(path: string): string } }

interface Request {
  request_id: number
  method: string
  args: unknown[]
  global: string
}

let open: { request: Request; prompt: HTMLElement } | undefined

function answer({ request_id, method, args, global }: Request, error?: string): void {
  const message = error ?? 'The stand-in desktop wallet took this. It signs nothing.'
  const response = {
    success: !error,
    error,
    result: error ? null : 'desktop wallet',
    data: { method, args },
    message,
    request_id,
  }
  window.postMessage({ type: `${global}_response`, response }, location.origin)
}

function close(error?: string): void {
  if (!open) return
  open.prompt.remove()
  answer(open.request, error)
  open = undefined
}

function ask(request: Request): void {
  const prompt = Object.assign(document.createElement('dialog'), { id: 'desktop-wallet', open: true })
  const button = (textContent: string, error?: string) =>
    Object.assign(document.createElement('button'), { textContent, onclick: () => close(error) })
  prompt.append(
    `Stand-in desktop wallet: request${request.method} `,
    button('Confirm'),
    button('Refuse', 'user_cancel'),
  )
  document.body.prepend(prompt)
  open = { request, prompt }
}

document.addEventListener('swHandshake_hive', () =>
  window.postMessage({ type: 'hive_keychain_handshake' }, location.origin),
)
document.addEventListener('swRequest_hive', (event) => {
  const request = JSON.parse(JSON.stringify((event as CustomEvent).detail)) as Request
  close('ignored')
  if (document.documentElement.dataset.desktopWallet === 'ask') ask(request)
  else answer(request)
})

document.documentElement.prepend(
  Object.assign(document.createElement('script'), { src: chrome.runtime.getURL('page.js') }),
)

export {}
