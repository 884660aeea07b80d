/** Why a note and its memory stay out of step. The message is for the person. */
export class HeldBack extends Error {}
