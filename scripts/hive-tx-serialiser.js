import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

const NAME = 'virtual:hive-tx-serialiser'
const LIBRARY = new URL('../node_modules/hive-tx/dist/index.mjs', import.meta.url)

/**
 * hive-tx, unchanged but for exporting its serialiser. If a release renames that, the build fails.
 * @returns {import('vite').Plugin}
 */
export const hiveTxSerialiser = () => ({
  name: 'hive-tx-serialiser',
  enforce: 'pre',
  // Named as the library's own file, so that its licence is listed with the others.
  resolveId: (id) => (id === NAME ? `${fileURLToPath(LIBRARY)}?serialiser` : undefined),
  load: (id) =>
    id.endsWith('index.mjs?serialiser')
      ? `${readFileSync(LIBRARY, 'utf8')}\nexport { ByteBuffer, Serializer }`
      : undefined,
})
