import type { Runtime } from 'webextension-polyfill'

// Both browsers give content scripts `chrome`, and the polyfill would more than double what each page loads.
declare const chrome: { runtime: Runtime.Static }

export const { runtime } = chrome

/** Makes ids unique across tabs and reloads. */
export const pageToken = crypto.getRandomValues(new Uint32Array(3)).join('')
