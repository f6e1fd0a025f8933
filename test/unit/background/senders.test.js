import { expect, test } from 'vitest'
import { identify } from '../../../src/background/senders.ts'
import { nodeUrl, relayUrl, siteOrigin } from '../../../src/messages/addresses.ts'
import { parseInput } from '../../../src/messages/input.ts'

const extension = { id: 'ours', origin: 'chrome-extension://ours' }
const good = {
  id: 'ours',
  origin: 'https://peakd.com',
  url: 'https://peakd.com/',
  frameId: 0,
  tab: { incognito: false, windowId: 3 },
}

test.each([
  'https://peakd.com',
  'https://peakd.com:8443',
  'http://localhost:3000',
  'http://app.localhost',
  'http://127.0.0.1:8080',
])('%s is served as a page', (origin) => {
  expect(identify({ ...good, origin }, extension)).toEqual({ role: 'page', origin, frameId: 0 })
})

test.each([
  { id: 'another' },
  { id: undefined },
  { origin: undefined },
  { origin: 'null' },
  { origin: 'http://peakd.com' },
  { origin: 'http://localhost.evil.test' },
  { origin: 'https://peakd.com/path' },
  { origin: 'file://' },
  { origin: 'chrome-extension://another' },
  { frameId: 1 },
  { frameId: 1, tab: { url: 'https://peakd.com.evil.test/' } },
  { frameId: 1, tab: { url: 'https://peakd.com:8443/' } },
  { frameId: undefined },
  { tab: undefined },
  { tab: { incognito: true } },
])('a sender with %o is not served', (change) => {
  expect(identify({ ...good, ...change }, extension)).toBeUndefined()
})

test('a frame of its own site is that site, and a container is a site of its own', () => {
  const originOf = (tab) => identify({ ...good, frameId: 4, tab: { url: good.url, ...tab } }, extension).origin
  expect([{}, { cookieStoreId: 'firefox-default' }, { cookieStoreId: 'firefox-container-2' }].map(originOf)).toEqual([
    'https://peakd.com',
    'https://peakd.com',
    'https://peakd.com^firefox-container-2',
  ])
})

test("only the extension's own origin is the popup, whatever the URL says", () => {
  expect(identify({ ...good, url: `${extension.origin}/popup.html` }, extension).role).toBe('page')
  expect(identify({ ...good, origin: extension.origin }, extension)).toEqual({ role: 'popup', windowId: 3 })
})

test.each([
  [
    relayUrl,
    ' WSS://Relay.Example/ ',
    'wss://relay.example',
    ['ws://relay.example', 'wss://u:p@relay.example', 'wss://relay.example,', ''],
  ],
  [nodeUrl, 'http://127.0.0.1:8090/', 'http://127.0.0.1:8090', ['http://node.example', 'javascript:1']],
  [siteOrigin, 'https://Bücher.example/', 'https://xn--bcher-kva.example', ['https://*.example', 'http://a.example']],
])('address kind %# has one spelling, and refuses what is unsafe', (schema, typed, canonical, refused) => {
  expect(parseInput(schema, typed)).toBe(canonical)
  for (const address of refused) expect(() => parseInput(schema, address), address).toThrow('must')
})
