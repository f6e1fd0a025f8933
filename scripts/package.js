// Writes all that a release needs into `release`. With --zips-only it needs no browser.
import { mkdirSync, rmSync } from 'node:fs'
import { writeZips } from './release/zips.js'

rmSync('release', { recursive: true, force: true })
mkdirSync('release')
writeZips()
if (!process.argv.includes('--zips-only')) {
  const { writeLightPackage } = await import('./release/light-package.js')
  const { writeListing } = await import('./release/listing.js')
  writeLightPackage()
  await writeListing()
  console.error('The light npm package and the store listing are in release. Start with release/listing/README.md.')
}
