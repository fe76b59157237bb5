-- A recovered release need not come from loaded files: CODATA's are built in. So the rows behind the two
-- views belong to a release, and no longer to an audit.

DROP VIEW recovered_constants;
DROP VIEW recovered_correlations;

CREATE TABLE recovered_releases (
  -- The recovery that is in use for each of CODATA's releases. It is constaudit's reconstruction.
  id         INTEGER PRIMARY KEY,
  release    TEXT NOT NULL UNIQUE,
  audit_id   INTEGER REFERENCES recoveries,  -- with its proof against loaded files; NULL if only built in
  provenance TEXT NOT NULL CHECK (provenance IN ('files', 'built_in', 'verified', 'revised', 'contradicted'))
) STRICT;

INSERT INTO recovered_releases
  SELECT a.id, t.release, a.id, 'files'
  FROM recoveries r
  JOIN audits a ON a.id = r.audit_id AND a.is_current = 1
  JOIN revisions e ON e.id = a.revision_id AND e.is_current = 1
  JOIN tables t ON t.id = e.table_id;

ALTER TABLE recovered_values RENAME TO audited_values;

CREATE TABLE recovered_values (
  release_id         INTEGER NOT NULL REFERENCES recovered_releases,
  key                TEXT NOT NULL,
  name               TEXT NOT NULL,
  unit               TEXT NOT NULL,
  is_independent     INTEGER NOT NULL CHECK (is_independent IN (0, 1)),
  family             INTEGER,           -- perfectly correlated constants share one; NULL if exact
  sign               INTEGER NOT NULL,  -- of its correlation with the family's first member
  value              REAL,              -- NULL where the release has correlations but no value
  value_text         TEXT,
  uncertainty        REAL,
  value_range        REAL,
  uncertainty_range  REAL,
  pinned_value       TEXT,
  pinned_uncertainty TEXT,
  PRIMARY KEY (release_id, key)
) STRICT, WITHOUT ROWID;

INSERT INTO recovered_values SELECT * FROM audited_values WHERE audit_id IN (SELECT id FROM recovered_releases);
DROP TABLE audited_values;

DELETE FROM recovered_pairs WHERE audit_id NOT IN (SELECT id FROM recovered_releases);
ALTER TABLE recovered_pairs RENAME COLUMN audit_id TO release_id;

CREATE VIEW recovered_constants AS
  -- value_text has all the digits, for computing; the pinned columns have those that mean something.
  -- A range is how far from the recovered number the publisher's unrounded one may lie.
  SELECT 'CODATA' AS source, r.release, v.key, v.value, v.value_text, v.uncertainty, v.is_independent, v.name,
         v.unit, v.value_range, v.uncertainty_range, v.pinned_value, v.pinned_uncertainty, r.provenance
  FROM recovered_releases r
  CROSS JOIN recovered_values v ON v.release_id = r.id AND v.value IS NOT NULL
  WHERE r.audit_id IS NULL OR
        (SELECT e.is_current FROM audits a JOIN revisions e ON e.id = a.revision_id WHERE a.id = r.audit_id);

CREATE VIEW recovered_correlations AS
  -- Each pair of inexact constants, in both orders.
  SELECT 'CODATA' AS source, r.release, x.key AS a, y.key AS b, x.sign * y.sign * p.r AS r, p.r_range
  FROM recovered_releases r
  CROSS JOIN recovered_values x ON x.release_id = r.id
  CROSS JOIN recovered_values y ON y.release_id = r.id
  CROSS JOIN recovered_pairs p ON p.release_id = r.id AND p.i = max(x.family, y.family) AND p.j = min(x.family, y.family)
  WHERE r.audit_id IS NULL OR
        (SELECT e.is_current FROM audits a JOIN revisions e ON e.id = a.revision_id WHERE a.id = r.audit_id);

-- A file inside an archive has a hash of its own.

DROP VIEW provenance;
CREATE VIEW provenance AS
  -- Every revision of every table, and the file that it came from. If that file was packed in an archive,
  -- sha256 is the archive's and member_sha256 its own.
  SELECT t.source, t.release, t.name AS table_name, r.number AS revision, r.is_current, r.kind, r.n,
         r.title, r.citation, r.origin, f.sha256, f.loaded_at, r.id AS revision_id, r.file_id,
         json_extract(r.notes, '$.member_sha256') AS member_sha256
  FROM tables t JOIN revisions r ON r.table_id = t.id JOIN files f ON f.id = r.file_id;

-- PDG's editions are compared table by table, each with the last edition that had it.

ALTER TABLE changes ADD COLUMN table_name TEXT /* NULL for CODATA, whose release is one adjustment */;
ALTER TABLE changes ADD COLUMN previous_release TEXT /* NULL where it is the comparison's */;

DROP VIEW release_changes;
CREATE VIEW release_changes AS
  -- size is a value's shift in units of its earlier uncertainty, or the change in r.
  SELECT p.source, p.release, coalesce(c.previous_release, p.previous_release) AS previous_release, c.kind, c.key,
         nullif(c.other_key, '') AS other_key, c.old, c.new, c.size, c.table_name
  FROM comparisons p JOIN changes c ON c.comparison_id = p.id;

-- A withdrawal is news, as an audit is.

CREATE TABLE withdrawals (
  -- Each time that a table was withdrawn, or that this was undone.
  id        INTEGER PRIMARY KEY,
  table_id  INTEGER NOT NULL REFERENCES tables,
  is_undone INTEGER NOT NULL CHECK (is_undone IN (0, 1)),
  reason    TEXT NOT NULL,
  made_at   TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ', 'now'))
) STRICT;

CREATE VIEW withdrawal_history AS
  SELECT t.source, t.release, t.name AS table_name, w.is_undone, w.reason, w.made_at
  FROM withdrawals w JOIN tables t ON t.id = w.table_id;

ALTER TABLE reports RENAME TO reports_of_audits;

CREATE TABLE reports (
  -- How far the audits and the withdrawals had come at each report that had something new.
  last_audit_id      INTEGER NOT NULL REFERENCES audits,
  last_withdrawal_id INTEGER NOT NULL,  -- 0 before the first
  reported_at        TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ', 'now')),
  PRIMARY KEY (last_audit_id, last_withdrawal_id)
) STRICT, WITHOUT ROWID;

INSERT INTO reports SELECT last_audit_id, 0, reported_at FROM reports_of_audits;
DROP TABLE reports_of_audits;
