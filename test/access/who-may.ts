// Who may call what, written out by hand so that it can disagree with the schema. Everyone not listed is refused.

export const KINDS = [
  "anonymous",
  "shopper",
  "staff",
  "till",
  "admin",
  "partner",
  "subcontractor",
  "rival",
  "callCentre",
  "agent",
  "society",
];

const EVERYONE = KINDS;
const SHOPPER = ["shopper"];
const ADMIN = ["admin"];
const ACCOUNTS = ["shopper", "staff", "admin"];
const BRANDS = ["partner", "rival"];
const PARTNERS = [...BRANDS, "subcontractor"];
const HOLDERS = [...PARTNERS, "callCentre", "agent", "society"];

function openTo(callers, fields) {
  return Object.fromEntries(
    fields
      .trim()
      .split(/\s+/)
      .map((field) => [field, callers]),
  );
}

export const ROOT_FIELDS = {
  ...openTo(
    EVERYONE,
    `store stores product products brands categories organization viewer chain
     storeByEntranceCode nearestStore storeOnNetwork contractChain
     setupNeeded setupComplete shopperSignUp sessionStart sessionRefresh tillSignIn grantExchange
     sendsMail passwordResetSend passwordReset signInProvider providerSignInStart providerSignInFinish
     terms privacyKey diallerReport guestStart
     memberStanding memberLink memberProofIssue paymentKey paysByPhone identificationSchema`,
  ),
  ...openTo(ACCOUNTS, "sessionEnd passwordChange emailVerificationSend emailVerify"),
  ...openTo(ADMIN, "shopperDisabled shopperDisabledSet erasures"),
  ...openTo(
    SHOPPER,
    `currentVisit myVisits visitStart visitEnd productScan offers offerEvent savedOffers recalledOffers offerView offerAccept
     myPurchases myDetails detailsUpdate myConsents consentSet visitPositionReport
     adviceAsk adviceCancel adviceRate adviceResponses adviceResponseEvent
     myShopperCode myCredit myChoices privacyNotice myDisclosures dataExport dataErase
     membershipIssuers memberBenefits memberBenefitNews memberBenefitEvent basketOptions membershipChallenge membershipPresent
     bankEncryptionKey bankEnrol checkoutStart checkoutCancel paymentSubmit myIdentityLinks identityClaim recommendations recommendationsOn recommendationsSet
 myInbox conciergeSuggestions agentSubscribe agentUnsubscribe`,
  ),
  ...openTo(
    ["staff"],
    `adviceQueue myDuty dutySet briefing adviceRequests adviceRequestEvent
     adviceAccept adviceDecline adviceArrive adviceComplete`,
  ),
  ...openTo(
    ["till"],
    "basketQuote basketHold holdRelease basketSettle saleReport saleVoid saleRefund saleExchange shopperCredit creditSpend",
  ),
  ...openTo(["till", "admin"], "receipt receipts articles"),
  ...openTo(
    ["admin", ...BRANDS],
    "campaigns campaign campaignPreview campaignCreate campaignUpdate campaignLaunch campaignPause campaignEnd campaignRecall",
  ),
  ...openTo(
    ADMIN,
    `storeCreate storeUpdate productSave storePriceSet brandAssign productsImport storesImport pricesImport
     purchasesImport customersImport loyaltyCards loyaltyCardSave loyaltyCardRemove loyaltyCardsImport shelfEntries purchaseLines customers customerLink customerErase labelLayouts labelLayoutsSet discountBans discountBanAdd discountBanRemove campaignApprove offerSettingsUpdate stockSet postings shopper shopperSegmentSet auditRecords
     staffMembers staffMemberCreate staffMemberDisable tills tillCreate tillDisable
     partners partnerInvite tiers tierSave contracts contractSign contractUpdate storeKeysRotate
     regions regionSave subscribers subscriberAdd subscriberRemove chainUpdate visit visits
     auditLeaves auditInclusionProof privacyPreferencesSet partnerStandingSet serviceAgreementPropose
     workTemplate workCampaignCreate workCampaignEnd alerts alertClose workerSuspend
     matchingSettings matchingSettingsSet identityLinks identityLinkConfirm detailsVouch adviceFigures segmentRules segmentSizes segmentRulesSet`,
  ),
  ...openTo(
    ["staff", "admin", ...PARTNERS],
    "intents intentEvent intentCursor profile myProducts webhookAdd webhookReplay",
  ),
  ...openTo(
    ["admin", ...PARTNERS],
    "offerPublish offerOutcomes offerTotals intentCampaigns campaignOfferPublish offerSettings statement funnel scannedNotBought simulatedUntil partnerStatistics",
  ),
  ...openTo(
    ["admin", ...HOLDERS],
    "grants grantRevoke grantRegister myContract contractKeyRotate explain auditCheckpoint auditConsistencyProof",
  ),
  ...openTo(["admin", "callCentre"], "serviceAgreements serviceAgreementEnd"),
  ...openTo(
    ["admin", "staff", "partner", "subcontractor", "callCentre"],
    "partnerStanding privacyPolicySet termSave privacyPreferences policyMatch",
  ),
  ...openTo(
    ["society"],
    "members membersImport memberSave memberSuspend memberRemove memberCodeIssue membershipProofWithdraw",
  ),
  ...openTo(["admin", "society"], "membershipAgreements membershipAgreementPropose memberBenefitPropose"),
  ...openTo(["admin", "society", ...BRANDS], "memberBenefitVersions membershipTermsAccept membershipTermsEnd"),
  ...openTo(["shopper", "admin"], "payment payments identityLinkReject"),
  ...openTo(
    [...ACCOUNTS, "partner"],
    `myWallet myWalletTraces walletQuery walletPreview walletKnowledgeAdd walletResourceAdd walletEntryRemove walletRuleAdd
    walletRuleRemove walletWrite walletAgents agentSubscribers walletAgentSave agentMessageSend`,
  ),
  ...openTo(["partner"], "publicUserModel peopleImport registrationsImport identificationSystemSave"),
  ...openTo(["admin", "partner"], "identificationSystems identificationSystemRefresh identificationSystemRemove"),
  ...openTo(["staff", "till"], "exitCheck"),
  ...openTo(["callCentre"], "serviceAgreementSign workAssign workDeletionConfirm"),
  ...openTo(["admin", "callCentre", "agent"], "workCampaigns workCampaign"),
  ...openTo(
    ["callCentre", "agent"],
    "currentLease leaseView supervisedLeases leaseTake leaseAdvance leaseEnd leaseOverride",
  ),
  ...openTo(
    [...ACCOUNTS, ...PARTNERS],
    "storedSubscriptions subscriptionAdd subscriptionRemove notifications notificationsAcknowledge",
  ),
  ...openTo([...BRANDS, "admin"], "subgraphs subgraph subgraphCheck subgraphPublish subgraphRemove"),
  ...openTo(ADMIN, "subgraphApprove subgraphReject"),
  ...openTo(BRANDS, "brandServer brandServerRegister brandServerRemove"),
  ...openTo(["shopper", "admin", ...PARTNERS], "offer"),
  ...openTo(BRANDS, "productContentSet brandAgent brandAgentCreate brandAgentStart"),
};

/** The operations between Aislewise's own parts, with the subgraph that has each. */
export const INTERNAL = {
  ...openTo("privacy", "filterAdmits segmentSharers auditNotesRecord outsideReleases"),
  ...openTo(
    "store",
    "shopperSegments purchaseSeed purchaseFacts exchangesRecord shopperPurchases shopperRecords storeRowsOfShopper shopperCustomerId shopperRecordsErase hostedProofWithdraw customerShoppers customerHasPurchases customerAssign ownedProducts startingSegmentSet shopperContext offerFilterSet historySimulate",
  ),
  ...openTo(
    "identity",
    "bearer grantHolder liveHolders revocations shopperExists setupCode accountSeed tokenSeed shopperAccount identityRowsOfShopper shopperAccountErase idleGuestsClose gateUsers liveSubgraphs storedSupergraph supergraphStore copiedProducts subgraphChanges",
  ),
};

/** Subgraph, type, key, and who gets past the type's rule. */
export const ENTITIES = [
  ["store", "Store", "id", EVERYONE],
  ["store", "Product", "gtin", EVERYONE],
  ["manufacturer", "Product", "gtin", EVERYONE],
  ["identity", "Organization", "id", EVERYONE],
  ["identity", "StaffMember", "id", ACCOUNTS],
  ["privacy", "Shopper", "ticket", EVERYONE],
  ["privacy", "Briefing", "ticket", ["staff"]],
  ["store", "Briefing", "ticket", ["staff"]],
  // These only refer to another subgraph's entity, and have no field but the key that they are given.
  ["store", "Organization", "id", EVERYONE],
  ["store", "Shopper", "ticket", EVERYONE],
  ["store", "StaffMember", "id", EVERYONE],
  ["privacy", "Product", "gtin", EVERYONE],
  ["identity", "Store", "id", EVERYONE],
  ["identity", "Shopper", "ticket", EVERYONE],
  ["privacy", "Organization", "id", EVERYONE],
];
