import { startDemo } from './demo-page.ts'
import { byId } from './shared.ts'

const encode = (text: string) => btoa(text).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '.')

const payment = ['transfer', { from: '__signer', to: 'bob', amount: '0.001 HIVE', memo: 'Thanks for the post' }]
const back = `${location.origin}${location.pathname}?paid={{id}}&block={{block}}`
byId<HTMLAnchorElement>('pay').href = `hive://sign/op/${encode(JSON.stringify(payment))}?cb=${encode(back)}`

const follow = JSON.stringify(['follow', { follower: '__signer', following: 'bob', what: ['blog'] }])
const batch = [
  ['vote', { author: 'bob', permlink: 'hello' }],
  ['custom_json', { id: 'follow', json: follow }],
]
byId<HTMLAnchorElement>('batch').href = `hive://sign/ops/${encode(JSON.stringify(batch))}`

const returned = new URLSearchParams(location.search)
byId('returned').hidden = !returned.has('paid')
byId('returned').textContent =
  `Back from the link, with transaction ${returned.get('paid')} in block ${returned.get('block')}.`

startDemo('hiveauth' in window, {})
