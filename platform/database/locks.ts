/** The keys of PostgreSQL's advisory locks, listed together so that no two uses share one. */
export const ADVISORY_LOCK = {
  provision: 952_001,
  migrate: 952_002,
  sequenceEvents: 952_003,
  imports: 952_004,
  firstAdministrator: 952_005,
  /** With the hash of a store's id. */
  adviceQueue: 952_006,
  regions: 952_008,
  sealAudit: 952_009,
  /** With the hash of a shopper's id. */
  choices: 952_010,
  /** Policies, preferences and terms, on which trust and agreements rest. */
  policies: 952_011,
  membershipTerms: 952_012,
  tally: 952_013,
} as const;
