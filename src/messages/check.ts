import type { CallMessage, ToContent } from './page.ts'

/** The name of the guided check's port. It is served as a page's is, and its session ends when the last one closes. */
export const CHECK_PORT = 'check'

/** `drop` closes the socket on which its request is pending. */
export type FromCheck = CallMessage | { type: 'received'; id: string } | { type: 'drop' }

/** `frame` is one that the relay sent about the call with that id, with its `data` decrypted where that can be done. */
export type ToCheck = ToContent | { type: 'frame'; call: string; text: string; plain?: string }
