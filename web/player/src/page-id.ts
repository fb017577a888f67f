// The name under which an exported page keeps its persistent bytes.

import { copySavedBytes, hasSavedBytes } from './storage.js'

/** The paths at which hosts serve the page that is at this one. The first is for a new save. */
function spellings(path: string): string[] {
  const ofIndex = (folder: string) =>
    ['/', '/index.html', '/index.htm', '/index', ''].map((end) => folder + end)
  const folder = /^(.*)\/(?:index(?:\.html?)?)?$/.exec(path)?.[1]
  if (folder !== undefined) return ofIndex(folder)
  const stem = /^(.*)\.html?$/.exec(path)?.[1]
  return stem === undefined ? [path, `${path}.html`, `${path}.htm`, ...ofIndex(path)] : [path, stem]
}

/**
 * All files on a disk share one storage, and so do all pages of a site, so without a `given` name a page goes by
 * its path and title. A save under this very path comes first: a user who has one under each of two keeps both.
 */
export function pageId(given: string | null | undefined, path: string, title: string): string {
  const ids = spellings(path).map((spelling) => `${spelling} ${title}`)
  const byPath = [`${path} ${title}`, ...ids].find(hasSavedBytes) ?? ids[0]!
  // A game that has been given a name since it was last played goes on from that save.
  if (given && !hasSavedBytes(given)) copySavedBytes(byPath, given)
  return given ?? byPath
}
