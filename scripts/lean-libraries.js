import { minifySync } from 'vite'

/** Fields that only valibot and crypto-js use, among themselves. None may be stored, posted or read by a quoted name. */
const PRIVATE_FIELDS =
  /^(reference|expects|requirement|abortEarly|abortPipeEarly|issues|typed|wrapped|async|sigBytes|words|blockSize|_[a-z]\w+)$/

/**
 * Takes 4 kB off what the background loads at each wake, and changes nothing that the libraries do.
 * @returns {import('vite').Plugin}
 */
export const leanLibraries = () => ({
  name: 'lean-libraries',
  enforce: 'pre',
  // crypto-js's key derivation loads these two, and uses neither.
  load: (id) => (/crypto-js\/(sha1|hmac)\.js$/.test(id) ? '' : undefined),
  generateBundle(_, bundle) {
    const chunks = Object.values(bundle).filter((file) => file.type === 'chunk')
    const users = chunks.filter(({ moduleIds }) =>
      moduleIds.some((id) => /node_modules\/(valibot|crypto-js)\//.test(id)),
    )
    const [chunk] = users
    if (!chunk || users.length > 1) return this.error('Short field names need valibot and crypto-js in one chunk')
    chunk.code = minifySync(chunk.fileName, chunk.code, { module: true, mangleProps: { include: PRIVATE_FIELDS } }).code
  },
})
