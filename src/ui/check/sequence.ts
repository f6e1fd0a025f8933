import { runCommand } from '../shared/background.ts'
import { connect, disconnect, frameListeners, type Heard, call as callBackground } from './calls.ts'
import { type Guide, type Result, type Run, STEP_NAMES, type StepName } from './run.ts'
import { shapeOf } from './shapes.ts'
import { STEPS } from './steps.ts'

/** A relay that talks without end must not fill the report. */
const MOST_FRAMES = 80

export interface Screen extends Pick<Guide, 'choose' | 'say'> {
  /** With no step, there is none left to take. */
  show(step?: StepName): void
  /** The run has a new result or frame. */
  refresh(): void
}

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

/** Takes each step that has no result yet. The session lasts until `close`, so that a step can be tried again. */
export function startSequence(run: Run, screen: Screen) {
  /** By the id of its call, which the background finds from a frame's uuid. A frame can come after its step has ended. */
  const steps = new Map<string, StepName>()
  let turn = Promise.withResolvers<void>()

  function file(step: StepName | undefined, { text, plain }: Pick<Heard, 'text' | 'plain'>): void {
    const shape = shapeOf(text, plain, run.account)
    const isNew = !run.frames.some((frame) => frame.step === step && frame.shape === shape)
    if (step && isNew && run.frames.length < MOST_FRAMES) run.frames.push({ step, shape })
    screen.refresh()
  }

  const hear = (frame: Heard) => file(steps.get(frame.call), frame)

  const guideFor = (step: StepName): Guide => ({
    ...screen,
    hear: (text) => file(step, { text }),
    call(method, options) {
      const id = crypto.randomUUID()
      steps.set(id, step)
      return callBackground(method, options, id)
    },
  })

  /** A later call takes over from an earlier one, whose step then has no result. */
  async function carryOn(): Promise<void> {
    turn.resolve()
    const { promise: interrupted } = (turn = Promise.withResolvers<void>())
    for (const step of STEP_NAMES) {
      if (run.results[step] || !isReached(run, step)) continue
      screen.show(step)
      const result = await Promise.race([take(run, step, guideFor(step)), interrupted])
      if (!result) return
      run.results[step] = result
    }
    screen.show()
  }

  const logOut = () => callBackground('logout', null)

  frameListeners.add(hear)
  connect()
  void logOut().then(carryOn)

  return {
    again(step: StepName): void {
      // Which texts are safe to send depends on the app that the user named.
      const dependent = step === 'wallet' ? STEP_NAMES.filter((name) => run.results[name]?.is === 'cannot') : []
      for (const name of [step, ...dependent]) delete run.results[name]
      // Stopping erased the session.
      if (run.isStopped) delete run.results.pair
      run.frames = run.frames.filter((frame) => frame.step !== step)
      run.isStopped = false
      // The step's advice may have had the user change the relay or the nodes.
      void runCommand('settings', {}).then((settings) => {
        if (settings.ok) run.settings = settings.value
        return carryOn()
      })
    },
    async stop(): Promise<void> {
      turn.resolve()
      run.isStopped = true
      await logOut()
      screen.show()
    },
    /** The background erases the session once no tab of the check is connected. */
    close(): void {
      turn.resolve()
      frameListeners.delete(hear)
      disconnect()
    },
  }
}

export type Sequence = ReturnType<typeof startSequence>
