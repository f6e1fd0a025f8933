import type { KeyType, Operation } from '../../messages/provider.ts'

/**
 * Keychain Mobile's ways to broadcast and not say so: its screen is closed meanwhile, its node is slow, or it has slept
 * with the prompt open and lost its socket.
 */
export type Accident = 'close' | 'stall' | 'sleep'

/** `ask` leaves the request on the screen until it is approved or rejected. An accident is an approval too. */
export type Decision = 'approve' | 'reject' | 'ignore' | 'ask' | Accident

export interface Question {
  type: 'login' | 'challenge' | 'decrypt' | 'broadcast'
  account: string
  app: { name: string; description?: string; icon?: string }
  keyType?: KeyType
  challenge?: string
  operations?: Operation[]
}

export interface Prompt extends Question {
  id: string
  /** When it reached the screen, in epoch milliseconds. */
  shownAt: number
  approve(accident?: Accident): void
  reject(): void
}

export interface Screen {
  /** What to do when no scripted decision is left. */
  policy: Decision
  /** Queues decisions for the next requests, one each. */
  script(...decisions: Decision[]): void
  /** What is waiting for a tap. */
  readonly prompts: Prompt[]
  /** Everything that the wallet was asked, oldest first. */
  readonly history: Prompt[]
  /** The oldest waiting prompt, as soon as there is one. */
  nextPrompt(timeoutMs?: number): Promise<Prompt>
  /** Returns a function that stops the calls. */
  onChange(listener: () => void): () => void
}

interface Showing extends Pick<Prompt, 'id' | 'reject'> {
  /** `picked` is the account that the screen was opened for. */
  approve(picked: string, accident?: Accident): unknown
  lifetimeMs: number
  singleScreen: boolean
}

/** Keychain Mobile closes its one screen this long after a login or challenge is approved. */
const CLOSES_AFTER_MS = 3000

export function createScreen(policy: Decision) {
  const scripted: Decision[] = []
  const prompts: Prompt[] = []
  const listeners = new Set<() => void>()
  /** A request that replaces another inherits its account and its timer. */
  const origins = new WeakMap<Prompt, { account: string; closesAt: number }>()

  function remove(unwanted: (prompt: Prompt) => boolean): boolean {
    const kept = prompts.filter((prompt) => !unwanted(prompt))
    if (kept.length === prompts.length) return false
    prompts.splice(0, Infinity, ...kept)
    listeners.forEach((listener) => listener())
    return true
  }

  const clear = () => remove(() => true)

  const screen: Screen = {
    policy,
    prompts,
    history: [],
    script: (...decisions) => void scripted.push(...decisions),
    onChange(listener) {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    },
    nextPrompt: (timeoutMs = 15_000) =>
      new Promise((resolve, reject) => {
        const timer = setTimeout(() => {
          stop()
          reject(new Error('The wallet was asked nothing'))
        }, timeoutMs)
        const look = () => {
          if (!prompts[0]) return
          stop()
          clearTimeout(timer)
          resolve(prompts[0])
        }
        const stop = screen.onChange(look)
        look()
      }),
  }

  function show(question: Question, { id, approve, reject, lifetimeMs, singleScreen }: Showing): void {
    const take = () => remove((other) => other === prompt)
    const prompt: Prompt = {
      ...question,
      id,
      shownAt: Date.now(),
      approve(accident) {
        if (!take()) return
        if (singleScreen && question.type !== 'broadcast') setTimeout(clear, CLOSES_AFTER_MS).unref()
        approve(opened.account, accident)
      },
      reject: () => void (take() && reject()),
    }
    const replaced = singleScreen && prompts[0] ? origins.get(prompts[0]) : undefined
    const opened = replaced ?? { account: question.account, closesAt: Date.now() + lifetimeMs }
    origins.set(prompt, opened)
    if (singleScreen) clear()
    screen.history.push(prompt)
    const decision = scripted.shift() ?? screen.policy
    if (decision === 'ignore') return
    prompts.push(prompt)
    if (decision === 'close' || decision === 'stall' || decision === 'sleep') return prompt.approve(decision)
    if (decision !== 'ask') return prompt[decision]()
    setTimeout(take, opened.closesAt - Date.now()).unref()
    listeners.forEach((listener) => listener())
  }

  return { screen, show, clear }
}
