/** What the helm page's scripts share, for those that are type-checked. */
interface Offer {
  label: string
  action: string
  body: { zone: string }
}

interface BeforeAJob {
  heading: string
  detail: string
  ready: boolean
  where: string
  buttons: Offer[]
}

interface Job {
  title: string
  detail: string
  buttons: Offer[]
}

interface HelmStatus {
  summary: string
  notifications: { state: string; sounding: boolean; occurrence: string }[]
  before_a_job: BeforeAJob | null
  job: Job | null
}

declare const page: {
  /** The last that was heard, even once the monitor is lost. */
  status: HelmStatus | null
  online: boolean
  someoneAtRisk: boolean
  onPress(action: string, body: { zone?: string }): void
  kept(key: string): string
  keep(key: string, text: string): void
  /** A job has been confirmed, and the monitor does not show it yet. */
  startingAJob?: boolean
  listeners: (() => void)[]
  audio: AudioContext | null
  byId(id: string): HTMLElement
  element(tag: string, className: string, text?: string): HTMLElement
  changed(id: string, data: unknown): boolean
  list<Item>(id: string, title: string, items: Item[], makeRow: (item: Item) => HTMLElement): void
  row(className: string, title: string, detail: string, end?: HTMLElement): HTMLElement
  offered(offer: Offer): HTMLElement
  act(action: string, body: object): void
  quietHere(answer: 'silence' | 'acknowledge', occurrences: string[] | null): void
  warnHere(forS: number): void
}

interface Window {
  webkitAudioContext?: typeof AudioContext
}

interface Navigator {
  audioSession?: { type: string }
}
