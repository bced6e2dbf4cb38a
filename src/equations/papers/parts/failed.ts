/** A method found no result; the message says why. */
export class Failed extends Error {}
