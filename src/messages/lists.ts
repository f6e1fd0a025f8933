export type ListName = 'bad-actors' | 'bad-domains'

const loaded = new Map<ListName, Set<string>>()

/** One of the lists that ship in the extension, as files of their own so that only those who need one read it. */
export async function loadList(name: ListName): Promise<Set<string>> {
  const list =
    loaded.get(name) ?? new Set(((await (await fetch(`/lists/${name}.json`)).json()) as { names: string[] }).names)
  loaded.set(name, list)
  return list
}
