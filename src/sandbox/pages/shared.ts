/** Posts to the sandbox's own server, and throws what it objects to. */
export async function post<Result>(path: string, body: object = {}): Promise<Result> {
  const response = await fetch(`/${path}`, { method: 'POST', body: JSON.stringify(body) })
  const result: unknown = await response.json()
  if (!response.ok) throw new Error((result as { error: string }).error)
  return result as Result
}

export function byId<Element extends HTMLElement = HTMLInputElement>(id: string): Element {
  const found = document.getElementById(id)
  if (!found) throw new Error(`The page has no #${id}`)
  return found as Element
}

export const valueOf = (id: string) => byId(id).value

export function element<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, ...children: (string | Node)[]) {
  const made = document.createElement(tag)
  made.append(...children)
  return made
}
