-- An erasure finds its rows by these. Each expression is that of a declaration in own-data/tables.ts.
CREATE INDEX "RateLimit_by_owner" ON "RateLimit" ((reverse(split_part(reverse(key), ':', 1))))
  WHERE reverse(split_part(reverse(key), ':', 1)) IS NOT NULL;
CREATE INDEX "ImportRow_by_customer" ON "ImportRow" ((coalesce(row->>'unlinkedId', row->>'number')))
  WHERE coalesce(row->>'unlinkedId', row->>'number') IS NOT NULL;
CREATE INDEX "Event_by_shopper" ON "Event" ((coalesce(payload->>'shopperId', split_part(topic, '/', 2))))
  WHERE coalesce(payload->>'shopperId', split_part(topic, '/', 2)) IS NOT NULL;
CREATE INDEX "Hold_by_offer" ON "Hold" USING gin ((summary->'offers') jsonb_path_ops) WHERE deductions IS NULL;
