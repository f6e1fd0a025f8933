import { useEffect, useState } from 'preact/hooks'
import { formatCountdown } from './formats.ts'
import { t } from './text.ts'

export function Countdown({ expiresAt }: { expiresAt: number }) {
  const [leftMs, setLeftMs] = useState(expiresAt - Date.now())
  useEffect(() => {
    // Counted on the monotonic clock, so that setting the computer's clock does not move it.
    const end = performance.now() + expiresAt - Date.now()
    const update = () => setLeftMs(end - performance.now())
    const timer = setInterval(update, 500)
    update()
    return () => clearInterval(timer)
  }, [expiresAt])
  const clock = formatCountdown(leftMs)
  return (
    <span class="countdown" role="timer" aria-label={`${t('timeLeft')} ${clock}`}>
      {clock}
    </span>
  )
}
