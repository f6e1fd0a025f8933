/** The start of a text, of at most this length. It never ends inside an emoji or between a letter and its accent. */
export function startOf(text: string, length: number): string {
  if (text.length <= length) return text
  const cut = new Intl.Segmenter().segment(text.slice(0, length + 2)).containing(length)
  // One letter can carry any number of accents.
  return text.slice(0, cut?.index || length).toWellFormed()
}

/** The same, with an ellipsis if anything was left out. */
export const abridged = (text: string, length: number) => (text.length > length ? `${startOf(text, length)}…` : text)
