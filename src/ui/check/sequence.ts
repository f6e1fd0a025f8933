import { call, frameListeners, type Heard } from './calls.ts'
import { type Guide, type Result, type Run, STEP_NAMES, type StepName } from './run.ts'
import { shapeOf } from './shapes.ts'
import { STEPS } from './steps.ts'

/** A relay that talks without end must not fill the report. */
const MOST_FRAMES = 80

export interface Screen extends Omit<Guide, 'hear'> {
  show(step: StepName): void
  /** Settles when the user stops the check. */
  stopped: Promise<unknown>
}

const logOut = () => call('logout', null)

function isReached({ results, mayBroadcast, relay }: Run, name: StepName): boolean {
  if (name === 'relay' || name === 'nodes') return true
  if (name === 'pair') return relay !== undefined && results.relay?.problem !== 'newerRelay'
  return results.pair?.is === 'passed' && (name !== 'broadcast' || mayBroadcast)
}

async function take(run: Run, name: StepName, guide: Guide): Promise<Result> {
  const step = STEPS[name]
  if (step.can?.(run) === false) return { is: 'cannot' }
  if (step.usesPhone && (await guide.choose(['send', 'skip'])) === 'skip') return { is: 'skipped' }
  const started = performance.now()
  const result = await step.run(run, guide).catch((): Result => ({ is: 'failed', problem: 'extension' }))
  return { ...result, ms: Math.round(performance.now() - started) }
}

/** Takes the steps in turn, and erases the session however that ends. */
export async function runSteps(run: Run, screen: Screen): Promise<void> {
  let step: StepName = 'relay'
  function hear({ text, plain }: Omit<Heard, 'type'>): void {
    const shape = shapeOf(text, plain, run.account)
    const isNew = !run.frames.some((frame) => frame.step === step && frame.shape === shape)
    if (isNew && run.frames.length < MOST_FRAMES) run.frames.push({ step, shape })
  }
  const guide = { ...screen, hear: (text: string) => hear({ text }) }
  const stopped = screen.stopped.then(() => undefined)
  frameListeners.add(hear)
  await logOut()
  for (step of STEP_NAMES) {
    if (!isReached(run, step)) continue
    screen.show(step)
    const result = await Promise.race([take(run, step, guide), stopped])
    if (!result) break
    run.results[step] = result
  }
  frameListeners.delete(hear)
  await logOut()
}
