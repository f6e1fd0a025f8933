import { useEffect, useState } from 'preact/hooks'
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
  const seconds = Math.max(0, Math.round(leftMs / 1000))
  const clock = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`
  return (
    <span class="countdown" role="timer" aria-label={`${t('timeLeft')} ${clock}`}>
      {clock}
    </span>
  )
}
