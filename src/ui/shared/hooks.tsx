import { useEffect, useRef, useState } from 'preact/hooks'
import type { Command, InputOf, OutputOf } from '../../messages/commands.ts'
import { type Answer, runCommand } from './background.ts'
import { explain, t } from './text.ts'

/** Asks again whenever the input or the view's revision changes. */
export function useQuery<Name extends Command>(command: Name, input: InputOf<Name>, revision: number) {
  const [value, setValue] = useState<OutputOf<Name>>()
  useEffect(() => {
    let current = true
    void runCommand(command, input).then((answer) => current && answer.ok && setValue(answer.value))
    return () => {
      current = false
    }
  }, [JSON.stringify(input), revision])
  return value
}

/** A line that shows, and announces, how a command went. */
export function useFeedback() {
  const [said, setSaid] = useState<{ text: string; bad?: boolean }>({ text: '' })
  const latest = useRef(said)
  const say = (line: typeof said) => setSaid((latest.current = line))

  /** An answer is dropped if anything has been said since it was asked for, as it is then about something older. */
  function report<Value>(
    asking: Promise<Answer<Value>>,
    onSuccess: (value: Value) => typeof said | string,
    meanwhile = '',
  ): void {
    const waiting = { text: meanwhile }
    say(waiting)
    void asking.then((answer) => {
      if (latest.current !== waiting) return
      const result = answer.ok ? onSuccess(answer.value) : { text: explain(answer.failure), bad: true }
      say(typeof result === 'string' ? { text: result } : result)
    })
  }

  const copy = (text: string) =>
    void navigator.clipboard.writeText(text).then(
      () => say({ text: t('copied') }),
      () => say({ text: t('copyFailed'), bad: true }),
    )

  const line = useRef<HTMLParagraphElement>(null)
  useEffect(() => void (said.text && line.current?.scrollIntoView({ block: 'nearest' })), [said])

  const feedback = (
    <p ref={line} role="status" class={said.bad ? 'feedback bad' : 'feedback'}>
      {said.text}
    </p>
  )
  return { feedback, report, say, copy }
}
