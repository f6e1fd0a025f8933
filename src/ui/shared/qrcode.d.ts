// The encoder alone. The package's main entry would add its canvas and SVG renderers to the bundle.
declare module 'qrcode/lib/core/qrcode.js' {
  export { create } from 'qrcode'
}
