// Writes what the two stores' forms ask for. The facts come from the built manifests and from docs/privacy.md.
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import MarkdownIt from 'markdown-it'
import captions from '../../store/captions.json' with { type: 'json' }
import { drawSlide, drawTile, withCanvas } from '../pictures/layouts.js'
import { photographScreens } from '../pictures/screens.js'

const FOLDER = 'release/listing'
const LONGEST_SHORT_DESCRIPTION = 132
const LONGEST_REASON = 1000

/** @type {(path: string) => string} */
const read = (path) => readFileSync(path, 'utf8')

/** @type {(path: string) => unknown} */
const readJson = (path) => JSON.parse(read(path))

/** @typedef {{ gecko: { data_collection_permissions: { required: string[] } } }} Gecko */
const manifest =
  /** @type {{ permissions: string[], host_permissions: string[], browser_specific_settings: Gecko }} */ (
    readJson('dist/firefox/manifest.json')
  )

/** Links to other docs would lead nowhere outside the repository. */
const privacy = read('docs/privacy.md').replace(/\[([^\]]+)\]\((?!https:)[^)]+\)/g, '$1')

/** The other cell of the row in docs/privacy.md that starts with this name. @param {string} name */
function rowAbout(name) {
  const row = privacy.split('\n').find((line) => line.startsWith(`| ${name} |`))
  const text = row?.split('|')[2]?.trim().replaceAll('`', '')
  if (!text || text.length > LONGEST_REASON) throw new Error(`docs/privacy.md needs a short row about ${name}`)
  return text
}

function writeForms() {
  const { permissions, host_permissions: hosts, browser_specific_settings: firefox } = manifest
  /** @type {Record<string, string[]>} */
  const lists = {
    permissions: [
      ...permissions.map((name) => `### ${name}\n\n${rowAbout(`\`${name}\``)}\n`),
      `### Host permissions\n\n${rowAbout('Access to https sites and localhost')} (${hosts.join(', ')})\n`,
    ],
    firefoxData: firefox.gecko.data_collection_permissions.required.map(
      (name) => `- \`${name}\`: ${rowAbout(`\`${name}\``)}`,
    ),
    limitedUse: [privacy.split('## Limited Use')[1]?.trim() ?? ''],
  }
  const answers = read('store/form-answers.md').replace(/\{\{(\w+)\}\}/g, (_, name) => {
    const text = lists[String(name)]?.join('\n')
    if (!text) throw new Error(`There is nothing to fill in for ${String(name)}`)
    return text
  })
  writeFileSync(`${FOLDER}/form-answers.md`, answers)
  for (const name of ['README.md', 'reviewer-steps.md']) cpSync(`store/${name}`, `${FOLDER}/${name}`)
}

function writePrivacyPage() {
  const page = read('store/privacy-page.html').replace('{{body}}', () => new MarkdownIt().render(privacy))
  writeFileSync(`${FOLDER}/privacy.html`, page)
}

/** @param {'en' | 'es'} language */
async function writeLanguage(language) {
  const folder = `${FOLDER}/${language}`
  const messages = /** @type {{ description: { message: string } }} */ (
    readJson(`dist/chrome/_locales/${language}/messages.json`)
  )
  const short = messages.description.message
  if (short.length > LONGEST_SHORT_DESCRIPTION) throw new Error(`The description in ${language} is too long`)
  mkdirSync(folder, { recursive: true })
  writeFileSync(`${folder}/short-description.txt`, `${short}\n`)
  cpSync(`store/description.${language}.txt`, `${folder}/long-description.txt`)

  const screens = await photographScreens(language)
  const { tile, slides } = captions[language]
  await withCanvas(async (canvas) => {
    for (const [index, [name, caption]] of Object.entries(slides).entries()) {
      const screen = screens[/** @type {keyof typeof slides} */ (name)]
      writeFileSync(`${folder}/screenshot-${index + 1}-${name}.png`, await drawSlide(canvas, screen, caption))
    }
    writeFileSync(`${folder}/tile-440x280.png`, await drawTile(canvas, tile))
  })
}

export async function writeListing() {
  await writeLanguage('en')
  await writeLanguage('es')
  writeForms()
  writePrivacyPage()
  cpSync('dist/chrome/icons/128.png', `${FOLDER}/icon-128.png`)
}
