import { useEffect, useState } from 'preact/hooks'
import { loadList } from '../../messages/lists.ts'
import { withoutContainer } from '../../messages/origins.ts'
import { t } from './text.ts'

/** The host and every domain above it. A final dot names the same site. */
function domainsOf(origin: string): string[] {
  const labels = new URL(withoutContainer(origin)).hostname.replace(/\.$/, '').split('.')
  return labels.map((_, at) => labels.slice(at).join('.'))
}

export function BadSite({ origin }: { origin: string }) {
  const [listed, setListed] = useState<Set<string>>()
  useEffect(() => void loadList('bad-domains').then(setListed), [])
  return domainsOf(origin).some((domain) => listed?.has(domain)) ? (
    <p class="notice bad-site" role="alert">
      {t('badSite')}
    </p>
  ) : null
}
