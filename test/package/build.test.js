import { PNG } from 'pngjs'
import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { scriptSizes } from '../support/sizes.js'

describe.each(['chrome', 'firefox'])('dist/%s', (browser) => {
  const manifest = JSON.parse(readFileSync(`dist/${browser}/manifest.json`))

  test('stays within its size budgets', () => {
    const { everyPage, atWake, all } = scriptSizes(browser)
    expect(everyPage).toBeGreaterThan(0)
    expect(everyPage).toBeLessThanOrEqual(15_000)
    expect(atWake).toBeGreaterThan(all / 3)
    expect(atWake).toBeLessThanOrEqual(300_000)
  })

  test('asks for no more than docs/privacy.md explains, and exposes nothing', () => {
    expect(manifest).toMatchObject({
      permissions: ['alarms', 'declarativeNetRequestWithHostAccess', 'scripting', 'unlimitedStorage'],
      incognito: 'not_allowed',
    })
    expect(manifest).not.toHaveProperty('web_accessible_resources')
    expect(manifest).not.toHaveProperty('externally_connectable')
    expect(manifest.content_security_policy.extension_pages).toMatch(/^default-src 'none'; script-src 'self';/)
    for (const { matches, all_frames } of manifest.content_scripts)
      expect([matches, all_frames]).toEqual([manifest.host_permissions, true])
  })
})

test("the store's icon has 16 clear pixels on each side", () => {
  const { width, data } = PNG.sync.read(readFileSync('dist/chrome/icons/128.png'))
  const inked = [...Array(width * width).keys()].filter((at) => data[at * 4 + 3] > 0)
  const edges = inked.flatMap((at) => [at % width, Math.floor(at / width)])
  expect([width, Math.min(...edges), Math.max(...edges)]).toEqual([128, 16, 111])
})
