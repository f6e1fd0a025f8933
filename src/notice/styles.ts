// Set through `element.style`, which a page's Content Security Policy does not govern.
import type { Notice } from '../messages/notice.ts'

const SOFT = 'light-dark(#585864, #b0b0bd)'

export const TONES: Record<Notice['tone'], string> = {
  waiting: 'light-dark(#1558d6, #8ab4ff)',
  offer: 'light-dark(#1558d6, #8ab4ff)',
  good: 'light-dark(#11622f, #84e0a4)',
  plain: SOFT,
  sent: SOFT,
  bad: 'light-dark(#b50e29, #ff8f9f)',
}

const BUTTON = 'border: 0; background: none; color: inherit; font: inherit; cursor: pointer;'

export const STYLES = {
  // It makes no box of its own, and passes on nothing that the page's rules would give it.
  host: 'all: initial !important; display: contents !important;',
  box: `visibility: hidden; position: fixed; inset: auto 16px 16px auto; box-sizing: border-box; width: min(320px, 100vw - 32px); margin: 0;
    padding: 0; border: 1px solid light-dark(#c9c9d1, #4a4a58); border-left-width: 4px; border-radius: 10px;
    color-scheme: light dark; background: light-dark(#fff, #1f1f26); color: light-dark(#1b1b21, #f1f1f5);
    box-shadow: 0 4px 16px #0003; font: 13px/1.4 system-ui, sans-serif; direction: ltr; overflow: clip; overflow-wrap: anywhere;`,
  body: 'padding: 10px 36px 0 12px; cursor: pointer;',
  status: 'font-size: 14px; font-weight: 600;',
  about: 'display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 2; overflow: clip;',
  decimals: `color: ${SOFT};`,
  line: `margin-top: 4px; color: ${SOFT};`,
  accept: `${BUTTON} margin: 8px 0 4px; padding: 6px 14px; border-radius: 8px; background: #c8102e; color: #fff;
    font-weight: 600;`,
  foot: `${BUTTON} display: flex; justify-content: space-between; gap: 8px; width: 100%; padding: 4px 12px 8px;
    color: ${SOFT}; font-size: 11.5px; font-variant-numeric: tabular-nums;`,
  close: `${BUTTON} position: absolute; top: 4px; right: 4px; width: 28px; height: 28px; padding: 0; color: ${SOFT};`,
}
