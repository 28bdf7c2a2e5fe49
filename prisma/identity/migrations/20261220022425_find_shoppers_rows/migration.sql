-- An erasure finds its rows by these. Each expression is that of a declaration in own-data/tables.ts.
CREATE INDEX "RateLimit_by_owner" ON "RateLimit" ((reverse(split_part(reverse(key), ':', 1))))
  WHERE reverse(split_part(reverse(key), ':', 1)) IS NOT NULL;
