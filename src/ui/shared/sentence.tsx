import { useMemo } from 'preact/hooks'
import type { Argument, Phrase } from '../../messages/popup.ts'
import { reworded } from './rewording.ts'
import { formatArgument, type MessageName, phrase, t } from './text.ts'

const isAmount = (arg: Argument) => typeof arg === 'object' && 'unit' in arg && !!arg.unit

/** In some countries "250.000" reads as a quarter of a million. Lighter decimals show where the point is. */
function Amount({ text }: { text: string }) {
  const [number = '', whole, decimals] = /^([^. ]*)(\.\d+)?/.exec(text) ?? []
  return (
    <span class="amount">
      {whole}
      {decimals && <span class="decimals">{decimals}</span>}
      {text.slice(number.length)}
    </span>
  )
}

const OPERATIONS_IN_LINE = 5

/** A request in one line: its first few operations, without their details. */
export function OneLine({ summary }: { summary: Phrase[] }) {
  return useMemo(() => {
    const operations = summary.filter(({ minor, tone }) => !minor && !tone)
    const [lines, others] = [operations.slice(0, OPERATIONS_IN_LINE), operations.length - OPERATIONS_IN_LINE]
    if (others > 0) lines.push({ key: 'opMore', args: [{ number: String(others) }] })
    return <>{lines.map((line, at) => [at > 0 && ' · ', <Sentence line={line} />])}</>
  }, [summary])
}

/** A phrase with its amounts and its receiver in elements of their own. */
export function Sentence({ line, receiver }: { line: Phrase; receiver?: string }) {
  const { key, args = [], tone } = reworded(line)
  if (!args.some(isAmount)) return <>{phrase(line)}</>
  // The message is cut up before any argument is in it, so a page's text cannot pass for a slot.
  const pieces = t(key as MessageName, ...args.map((_, at) => `{${at}}`)).split(/(@?\{\d\})/)
  return (
    <>
      {pieces.map((piece) => {
        const [, sign = '', at] = /^(@?)\{(\d)\}$/.exec(piece) ?? []
        const arg = args[Number(at)]
        if (arg === undefined) return piece
        const text = sign + formatArgument(arg, tone)
        if (isAmount(arg)) return <Amount text={text} />
        return sign && arg === receiver ? <span class="receiver">{text}</span> : text
      })}
    </>
  )
}
