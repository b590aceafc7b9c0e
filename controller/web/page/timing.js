// How long the page trusts, waits and remembers, in ms.

/** A view that was asked for longer ago than this is not shown as current. */
export const FRESH_MS = 2000;
/** A view that has not come by then is asked for anew. */
export const GIVE_UP_MS = 5000;
/** A controller that has been silent for this long will not answer the run that it was given. */
export const ABANDON_MS = 10_000;
/** A scanner that fires twice, or a double tap, repeats itself within this time. */
export const REPEAT_MS = 1500;
/** The keys of one scan follow each other within this time. */
export const SCAN_GAP_MS = 100;
/** A filter field that is left alone hands the scanner back after this long. */
export const FILTER_IDLE_MS = 15_000;
/** The run that uses up a mastering still has its verdict shown for this long, before "Not ready" replaces it. */
export const JUST_MEASURED_MS = 10_000;
/** An older verdict is drawn in outline. */
export const RECENT_MS = 300_000;
export const NOTICE_MS = 6000;
