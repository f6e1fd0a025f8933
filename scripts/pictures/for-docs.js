// Writes the pictures in the README and the user guide.
import { mkdirSync, writeFileSync } from 'node:fs'
import { drawRow, withCanvas } from './layouts.js'
import { photographScreens } from './screens.js'

const screens = await photographScreens('en')
mkdirSync('docs/images', { recursive: true })
for (const [name, png] of Object.entries(screens)) writeFileSync(`docs/images/${name}.png`, png)
await withCanvas(async (canvas) => {
  writeFileSync('docs/images/overview.png', await drawRow(canvas, [screens.login, screens.payment, screens.warning]))
})
