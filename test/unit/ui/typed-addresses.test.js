import { expect, test } from 'vitest'
import { tokenNodeUrl } from '../../../src/messages/settings.ts'
import { readAddresses } from '../../../src/messages/typed-addresses.ts'

test.each([
  ['node', 'https://a.test; https://b.test', ['https://a.test', 'https://b.test']],
  ['node', 'https://a.test/;https://b.test,c.test', ['https://a.test', 'https://b.test', 'https://c.test']],
  ['node', '["https://a.test",\n "https://b.test"]', ['https://a.test', 'https://b.test']],
  ['node', '- A.test\n\n- https://a.test/', ['https://a.test']],
  ['node', 'localhost:8090 127.0.0.1:1/rpc', ['http://localhost:8090', 'http://127.0.0.1:1/rpc']],
  ['node', 'https://a.test/rpc?key=1,2#top', ['https://a.test/rpc?key=1,2']],
  ['node', '1. https://a.test\n2) b.test\n3.https://c.test', ['https://a.test', 'https://b.test', 'https://c.test']],
  ['node', 'a.test/;b.test/', ['https://a.test', 'https://b.test']],
  ['node', '| `a.test` | b.test/rpc,c.test |', ['https://a.test', 'https://b.test/rpc', 'https://c.test']],
  ['node', 'a.test:8443', ['https://a.test:8443']],
  ['relay', 'wss://relay.test,', ['wss://relay.test']],
  ['relay', 'wss://wss://relay.test', ['wss://relay.test']],
  ['relay', ' relay.test. ', ['wss://relay.test']],
  ['relay', 'https://relay.test/has', ['wss://relay.test/has']],
  ['relay', 'ws://127.0.0.1:9', ['ws://127.0.0.1:9']],
  ['site', 'https://peakd.com/@alice/a,b?x=1#y', ['https://peakd.com']],
  ['site', 'peakd.com/@alice\napp.localhost:3000', ['https://peakd.com', 'http://app.localhost:3000']],
])('the %s field takes %j', (kind, typed, urls) => {
  expect(readAddresses(typed, kind)).toEqual(urls)
})

test.each([
  ['node', ' \n', 'missing', 1],
  ['node', 'a.test\n\nhttps://me:secret@b.test', 'password', 3],
  ['node', 'a.test\nhttp://b.test', 'insecure', 2],
  ['node', 'https://8090', 'unreadable', 1],
  ['node', 'a.test\n1.2', 'unreadable', 2],
  ['node', 'wss://a.test', 'scheme', 1],
  ['node', 'https//a.test', 'unreadable', 1],
  ['node', 'https:/a.test', 'unreadable', 1],
  ['node', 'https://', 'unreadable', 1],
  ['node', 'https://a..test', 'unreadable', 1],
  ['node', 'a.test and b.test', 'unreadable', 1],
  ['node', 'http://app.localhost', 'insecure', 1],
  ['relay', 'ws://relay.test', 'insecure', 1],
  ['site', 'https://*.example.com', 'wildcard', 1],
  ['site', '*', 'wildcard', 1],
  ['site', 'javascript://a.test', 'scheme', 1],
])('the %s field refuses %j as %s, on line %i', (kind, typed, fault, line) => {
  expect(readAddresses(typed, kind)).toMatchObject({ fault, line })
})

test('a field for one address refuses a second', () => {
  expect(readAddresses('a.test b.test', 'relay', 1)).toMatchObject({ fault: 'several', typed: 'b.test' })
})

test.each([
  ['https://e.test', 'https://e.test/contracts'],
  ['https://e.test/rpc/', 'https://e.test/rpc/contracts'],
  ['https://e.test/rpc/contracts', 'https://e.test/rpc/contracts'],
  ['https://e.test/contracts/?key=1', 'https://e.test/contracts?key=1'],
  ['https://e.test/rpc?key=1', 'https://e.test/rpc/contracts?key=1'],
])('the Hive Engine node %s is asked at %s', (given, asked) => {
  expect(tokenNodeUrl(given, 'contracts')).toBe(asked)
})
