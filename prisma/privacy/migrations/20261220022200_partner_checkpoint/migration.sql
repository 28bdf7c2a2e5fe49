-- Partners may have kept this one, so theirs must never cover less.
INSERT INTO "AuditCheckpoint" (id, jws) SELECT 2, jws FROM "AuditCheckpoint" WHERE id = 1;
