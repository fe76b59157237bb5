-- The thresholds of a recovered release. The next audit fills them in.

CREATE TABLE recovered_thresholds (
  release_id                 INTEGER NOT NULL REFERENCES recovered_releases,
  table_name                 TEXT NOT NULL,     -- 'full', 'independent' or 'group:NAME'
  n                          INTEGER NOT NULL,  -- without the exact constants
  min_eigenvalue             REAL NOT NULL,     -- of a group, at second order
  threshold_digits           INTEGER,           -- NULL where no number of decimals is safe
  is_singular_at_first_order INTEGER NOT NULL CHECK (is_singular_at_first_order IN (0, 1)),
  PRIMARY KEY (release_id, table_name)
) STRICT, WITHOUT ROWID;

CREATE VIEW release_thresholds AS
  -- The decimals at which rounding is sure to keep these constants' correlations valid, as constaudit has
  -- recovered them. The whole release is singular by construction, and has none.
  SELECT 'CODATA' AS source, r.release, t.table_name, t.n, t.min_eigenvalue, t.threshold_digits,
         t.is_singular_at_first_order, r.provenance
  FROM recovered_releases r
  CROSS JOIN recovered_thresholds t ON t.release_id = r.id
  WHERE r.audit_id IS NULL OR
        (SELECT e.is_current FROM audits a JOIN revisions e ON e.id = a.revision_id WHERE a.id = r.audit_id);
