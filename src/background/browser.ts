import type { Browser } from 'webextension-polyfill'

// In Manifest V3 both browsers' `chrome` gives promises, so the polyfill would only add 10 kB to every wake.
declare const chrome: Browser

export const browser = chrome
