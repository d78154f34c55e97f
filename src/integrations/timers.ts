/** The longest delay of a timer. A longer one overflows, and fires at once. */
export const LONGEST_DELAY = 2 ** 31 - 1;
