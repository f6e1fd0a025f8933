import { useMemo } from 'preact/hooks'
import { create } from 'qrcode/lib/core/qrcode.js'
import { t } from './text.ts'

/** In modules, as the standard asks. */
const QUIET_ZONE = 4

function draw(code: string) {
  // A screen does not smudge, and the lowest correction level gives the largest modules.
  const { modules } = create([{ mode: 'byte', data: new TextEncoder().encode(code) }], { errorCorrectionLevel: 'L' })
  let path = ''
  modules.data.forEach((dark, at) => {
    if (dark) path += `M${(at % modules.size) + QUIET_ZONE} ${Math.floor(at / modules.size) + QUIET_ZONE}h1v1h-1z`
  })
  return { path, side: modules.size + 2 * QUIET_ZONE }
}

/** Black on white in either theme, at a whole number of pixels a module. */
export function QrCode({ code }: { code: string }) {
  const { path, side } = useMemo(() => draw(code), [code])
  const style = { '--step': `${side / devicePixelRatio}px` }
  return (
    <svg class="qr" role="img" aria-label={t('qrCode')} viewBox={`0 0 ${side} ${side}`} style={style}>
      <rect width={side} height={side} fill="#fff" />
      <path d={path} fill="#000" />
    </svg>
  )
}
