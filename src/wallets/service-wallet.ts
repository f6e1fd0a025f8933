import { bufferBytes } from '../hive/signing/challenge.ts'
import { type Profile, refuse } from './profile.ts'

export const SIGNS_TEXT_ONLY = [
  refuse('cannotSignTransaction', ({ type }) => type === 'transaction'),
  refuse('cannotSignImage', (task) => task.type === 'challenge' && task.bytesOnly && task.image),
  refuse('cannotSignBytes', (task) => task.type === 'challenge' && task.bytesOnly && bufferBytes(task.challenge)),
]

export const SERVICE_WALLET: Profile = {
  queue: 'none',
  pauseMs: 0,
  precautions: SIGNS_TEXT_ONLY,
  doubts: { warnServiceActive: (task) => task.type === 'broadcast' && task.keyType === 'active' },
}
