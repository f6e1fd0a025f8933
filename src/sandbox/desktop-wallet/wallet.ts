// The object that Hive Keychain and Hive Keeper give a page, as far as another extension can tell.
type Callback = (reply?: unknown) => void

export interface PageWallet extends Record<string, unknown> {
  current_id: number
  requests: Record<number, Callback | undefined>
  handshake_callback: Callback | null
  dispatchCustomEvent(name: string, request: object, callback?: Callback): void
}

export interface Answer {
  type: string
  response: { request_id: number }
}

/** Like theirs, its listener finds the object again by the global's name, and its methods need it as `this`. */
export function createWallet(global: 'hive_keychain' | 'hive', methods: string[]): PageWallet {
  const wallet: PageWallet = {
    current_id: 1,
    requests: {},
    handshake_callback: null,
    dispatchCustomEvent(name, request, callback) {
      this.requests[this.current_id] = callback
      document.dispatchEvent(new CustomEvent(name, { detail: { ...request, request_id: this.current_id++ } }))
    },
    requestHandshake(this: PageWallet, callback: Callback) {
      this.handshake_callback = callback
      this.dispatchCustomEvent('swHandshake_hive', {})
    },
  }
  for (const name of methods) {
    wallet[`request${name}`] = function (this: PageWallet, ...given: unknown[]) {
      const callback = given.find((arg) => typeof arg === 'function') as Callback | undefined
      const args = given.filter((arg) => arg !== callback)
      this.dispatchCustomEvent('swRequest_hive', { method: name, args, global }, callback)
    }
  }
  addEventListener('message', ({ source, data }: MessageEvent<Partial<Answer> | null>) => {
    const named = (window as unknown as Record<typeof global, PageWallet>)[global]
    if (source !== window) return
    if (data?.type === 'hive_keychain_handshake') named.handshake_callback?.()
    if (data?.type !== `${global}_response` || !data.response) return
    const { request_id } = data.response
    named.requests[request_id]?.(data.response)
    delete named.requests[request_id]
  })
  return wallet
}
