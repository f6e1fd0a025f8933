import type { ComponentChildren } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'

const ARMING_MS = 1000
const WATCH_MS = 50

/**
 * A button that a click meant for something else cannot hit. It works only once it has stayed in one place on the
 * screen for a moment, and only for a press that began after that.
 */
export function GuardedButton({
  onPress,
  primary,
  children,
}: {
  onPress(): void
  primary?: boolean
  children: ComponentChildren
}) {
  const button = useRef<HTMLButtonElement>(null)
  const rest = useRef({ place: '', since: Infinity, pressed: false })
  const [armed, setArmed] = useState(false)

  function isArmed(): boolean {
    const box = button.current?.getBoundingClientRect()
    const place = [document.visibilityState, screenX, screenY, box?.x, box?.y].join()
    if (place !== rest.current.place) rest.current = { place, since: performance.now(), pressed: false }
    return performance.now() - rest.current.since >= ARMING_MS
  }

  useEffect(() => {
    const timer = setInterval(() => setArmed(isArmed()), WATCH_MS)
    return () => clearInterval(timer)
  }, [])

  const begin = () => {
    const pressed = isArmed()
    rest.current.pressed = pressed
  }
  // Keys and screen readers click with a `detail` of 0, and without a pointer.
  const click = ({ detail }: MouseEvent) => isArmed() && (rest.current.pressed || detail === 0) && onPress()
  return (
    <button
      ref={button}
      class={primary ? 'primary' : undefined}
      aria-disabled={!armed}
      onPointerDown={begin}
      onClick={click}
    >
      {children}
    </button>
  )
}
