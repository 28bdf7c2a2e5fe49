/** The shopper id that replaces every erased shopper's id, so that one person's records can no longer be linked. */
export const ERASED_SHOPPER_ID = "erased";
