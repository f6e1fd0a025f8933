import { findBrowser } from '../../src/sandbox/browser/find.ts'

/** Runs before any test, so that two workers never install at once. */
export function setup() {
  findBrowser('chrome')
  findBrowser('firefox')
}
