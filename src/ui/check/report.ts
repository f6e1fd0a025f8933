import { DEFAULT_SETTINGS } from '../../messages/settings.ts'
import { type Run, STEP_NAMES } from './run.ts'

/** Built from named fields alone, so that no account, key, token, signature, transaction or private address can get in. */
export function reportOf(
  { settings, relay, nodes, said, recognised, results, frames }: Run,
  version: string,
  browser: string,
): string {
  const publicName = (url = '') => (DEFAULT_SETTINGS.nodes.includes(url) ? url : 'another')
  const steps = STEP_NAMES.map((name) => {
    const { is = 'skipped', problem, code, ms } = results[name] ?? {}
    const shapes = frames.filter(({ step }) => step === name).map(({ shape }) => shape)
    return [name, { result: is, problem, code, ms, frames: shapes.length > 0 ? shapes : undefined }]
  })
  const report = {
    version,
    browser,
    relay: { isDefault: settings.relay === DEFAULT_SETTINGS.relay, ...relay },
    nodes: nodes?.map((health, at) => ({ node: publicName(settings.nodes[at]), ...health })),
    wallet: { said, recognised },
    steps: Object.fromEntries(steps) as object,
  }
  return JSON.stringify(report, null, 2)
}
