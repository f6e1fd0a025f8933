// CSV that a spreadsheet opens as it was meant.

/** A number of the chain's, as decimal digits. Every other cell is text. */
export type Cell = string | { number: string }

/** Without it, Excel does not read the file as UTF-8. */
const BYTE_ORDER_MARK = '\uFEFF'

const STARTS_FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/
/** A spreadsheet would turn these into a number, date or truth value, and drop a memo's leading zeros or last digits. */
const LOOKS_LIKE_VALUE = /^[\s$€£(]*[\d.,][\d\s.,:/%eE+)-]*$|^(true|false)$/i

/** A leading apostrophe is the spreadsheets' own mark for text. */
export const asText = (text: string) => (STARTS_FORMULA.test(text) || LOOKS_LIKE_VALUE.test(text) ? `'${text}` : text)

/** Where the decimal sign is a comma, spreadsheets expect semicolons, and would read 250.000 as a quarter of a million. */
export function toCsv(rows: Cell[][], locale: string): string {
  const hasDecimalComma = (0.5).toLocaleString(locale).includes(',')
  const write = (cell: Cell) =>
    typeof cell === 'string' ? `"${cell.replaceAll('"', '""')}"` : cell.number.replace('.', hasDecimalComma ? ',' : '.')
  return BYTE_ORDER_MARK + rows.map((row) => `${row.map(write).join(hasDecimalComma ? ';' : ',')}\r\n`).join('')
}
