-- constaudit's schema. Query the views at the end: their names and columns are stable, while the
-- tables may change in later migrations. Nothing here needs an extension.
--
-- A published number is kept as text, which is exact. Every REAL is an approximation or an estimate.
-- Positions count from 0 in the tables, and from 1 in the views. Times are UTC.

CREATE TABLE files (
  -- Each file that was read, byte for byte.
  id        INTEGER PRIMARY KEY,
  sha256    TEXT NOT NULL UNIQUE CHECK (length(sha256) = 64),
  size      INTEGER NOT NULL CHECK (size >= 0),
  origin    TEXT NOT NULL,  -- the path or address where it was first seen
  loaded_at TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ', 'now')),
  content   BLOB NOT NULL   -- zlib, unless its length is `size`: sqlar_uncompress(content, size)
) STRICT;

CREATE TABLE loads (
  -- What each absolute path or address held when it was last read whole, with these options.
  place   TEXT NOT NULL,
  options TEXT NOT NULL,
  file_id INTEGER NOT NULL REFERENCES files,
  PRIMARY KEY (place, options)
) STRICT, WITHOUT ROWID;
CREATE INDEX places_of_file ON loads (file_id);

CREATE TABLE tables (
  id      INTEGER PRIMARY KEY,
  source  TEXT NOT NULL CHECK (source <> ''),
  release TEXT NOT NULL CHECK (release <> ''),
  name    TEXT NOT NULL CHECK (name <> ''),
  UNIQUE (source, release, name)
) STRICT;

CREATE TABLE revisions (
  -- One version of a table. Other bytes for the same table add a revision and keep the old.
  id         INTEGER PRIMARY KEY,
  table_id   INTEGER NOT NULL REFERENCES tables,
  number     INTEGER NOT NULL CHECK (number >= 1),
  is_current INTEGER NOT NULL CHECK (is_current IN (0, 1)),
  file_id    INTEGER NOT NULL REFERENCES files,
  parent_id  INTEGER REFERENCES revisions,  -- for a named group, the revision it was cut from
  kind       TEXT NOT NULL CHECK (kind IN ('correlation', 'covariance', 'values', 'block')),
  n          INTEGER NOT NULL CHECK (n BETWEEN 0 AND 5000),
  title      TEXT NOT NULL,
  citation   TEXT NOT NULL,
  origin     TEXT NOT NULL,                            -- with the member's name, if in an archive
  notes      TEXT NOT NULL CHECK (json_valid(notes)),  -- percent, precision, how it was understood
  UNIQUE (table_id, number)
) STRICT;
CREATE UNIQUE INDEX current_revision ON revisions (table_id) WHERE is_current = 1;

CREATE TABLE quantities (
  revision_id       INTEGER NOT NULL REFERENCES revisions,
  position          INTEGER NOT NULL CHECK (position >= 0),
  key               TEXT NOT NULL,  -- stable across releases
  published_key     TEXT NOT NULL,  -- '' where the publication gives only a name
  name              TEXT NOT NULL,
  unit              TEXT NOT NULL,
  line              INTEGER NOT NULL CHECK (line >= 0),
  value_text        TEXT,           -- as printed
  uncertainty_text  TEXT,
  value_exact       TEXT,           -- the same number in plain notation
  uncertainty_exact TEXT,           -- '0' for an exact constant
  value             REAL,
  uncertainty       REAL CHECK (uncertainty >= 0),
  is_cut            INTEGER NOT NULL CHECK (is_cut IN (0, 1)),  -- an exact value printed with '...'
  scale             REAL,           -- turns covariances into correlations: 1/sqrt(variance)
  PRIMARY KEY (revision_id, position),
  CHECK ((value_text IS NULL) = (value_exact IS NULL))
) STRICT, WITHOUT ROWID;

CREATE TABLE keys (
  -- Every key that finds a quantity: its own, and aliases such as e for the electron volt.
  revision_id INTEGER NOT NULL,
  key         TEXT NOT NULL,
  position    INTEGER NOT NULL,
  is_alias    INTEGER NOT NULL CHECK (is_alias IN (0, 1)),
  name        TEXT NOT NULL,
  unit        TEXT NOT NULL,
  PRIMARY KEY (revision_id, key),
  FOREIGN KEY (revision_id, position) REFERENCES quantities
) STRICT, WITHOUT ROWID;

CREATE TABLE numbers (
  -- The distinct numbers of a matrix. Number 0 stands for a missing cell.
  revision_id INTEGER NOT NULL REFERENCES revisions,
  id          INTEGER NOT NULL CHECK (id >= 0),
  printed     TEXT,           -- NULL in a matrix that was computed from observations or shifts
  exact       TEXT NOT NULL,  -- at unit scale, even where printed in percent
  value       REAL NOT NULL,
  PRIMARY KEY (revision_id, id)
) STRICT, WITHOUT ROWID;

CREATE TABLE cells (
  -- The lower triangle of a matrix.
  revision_id INTEGER NOT NULL,
  i           INTEGER NOT NULL,
  j           INTEGER NOT NULL CHECK (j BETWEEN 0 AND i),
  number      INTEGER NOT NULL,
  line        INTEGER NOT NULL,  -- 0 where the number is implied, like a diagonal that is not printed
  mirror      INTEGER,           -- the number and line of cell (j, i), where its text differs
  mirror_line INTEGER,
  PRIMARY KEY (revision_id, i, j),
  FOREIGN KEY (revision_id, number) REFERENCES numbers,
  FOREIGN KEY (revision_id, mirror) REFERENCES numbers
) STRICT, WITHOUT ROWID;

CREATE TABLE constant_groups (
  -- Constants that are audited together in every release, as the table 'group:NAME'.
  name TEXT PRIMARY KEY,
  keys TEXT NOT NULL  -- separated by commas
) STRICT;

CREATE TABLE audits (
  -- An audit is redone only when its fingerprint changes: the data, the method or the settings.
  id                       INTEGER PRIMARY KEY,
  revision_id              INTEGER NOT NULL REFERENCES revisions,
  is_current               INTEGER NOT NULL CHECK (is_current IN (0, 1)),
  fingerprint              TEXT NOT NULL,
  program_version          TEXT NOT NULL,
  method_version           INTEGER NOT NULL,
  settings                 TEXT NOT NULL CHECK (json_valid(settings)),
  audited_at               TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ', 'now')),
  verdict                  TEXT CHECK (verdict IN ('positive_definite', 'singular', 'indefinite')),
  negative                 INTEGER,  -- the inertia, proved; NULL if there is no symmetric matrix
  zero                     INTEGER,
  positive                 INTEGER,
  min_eigenvalue           REAL,
  published_digits         INTEGER,
  threshold_digits         INTEGER,
  threshold_is_lower_bound INTEGER NOT NULL CHECK (threshold_is_lower_bound IN (0, 1)),
  rounding                 TEXT CHECK (rounding IN ('explains', 'cannot_explain', 'undecided')),
  triples                  INTEGER,
  quadruples               INTEGER,
  remedy_method            TEXT,
  remedy_digits            INTEGER,
  remedy_distance          REAL,
  remedy_largest_change    REAL,
  CHECK ((verdict = 'indefinite') = (negative > 0)),
  CHECK (rounding IS NULL OR verdict = 'indefinite')
) STRICT;
CREATE UNIQUE INDEX current_audit ON audits (revision_id) WHERE is_current = 1;

CREATE TABLE audit_results (
  -- The whole result with its certificates and remedy, as `check --json` prints it.
  audit_id INTEGER PRIMARY KEY REFERENCES audits,
  result   TEXT NOT NULL
) STRICT;

CREATE TABLE audit_eigenvalues (
  audit_id INTEGER NOT NULL REFERENCES audits,
  position INTEGER NOT NULL,
  value    REAL NOT NULL,
  PRIMARY KEY (audit_id, position)
) STRICT, WITHOUT ROWID;

CREATE TABLE audit_thresholds (
  audit_id           INTEGER NOT NULL REFERENCES audits,
  key                TEXT NOT NULL,
  decimals           INTEGER NOT NULL,
  significant_digits INTEGER,
  printed_decimals   INTEGER,
  PRIMARY KEY (audit_id, key)
) STRICT, WITHOUT ROWID;

CREATE TABLE audit_cases (
  audit_id       INTEGER NOT NULL REFERENCES audits,
  position       INTEGER NOT NULL,
  quantities     TEXT NOT NULL,
  size           INTEGER NOT NULL CHECK (size >= 1),
  copies         INTEGER NOT NULL CHECK (copies >= 1),
  min_eigenvalue REAL NOT NULL,
  rounding       TEXT CHECK (rounding IN ('explains', 'cannot_explain', 'undecided')),
  witness        TEXT NOT NULL,
  PRIMARY KEY (audit_id, position)
) STRICT, WITHOUT ROWID;

CREATE TABLE audit_findings (
  audit_id   INTEGER NOT NULL REFERENCES audits,
  position   INTEGER NOT NULL,
  code       TEXT NOT NULL,
  severity   TEXT NOT NULL CHECK (severity IN ('info', 'warning', 'error')),
  quantities TEXT NOT NULL,
  message    TEXT NOT NULL,
  is_new     INTEGER NOT NULL CHECK (is_new IN (0, 1)),  -- the table's previous audit did not have it
  PRIMARY KEY (audit_id, position)
) STRICT, WITHOUT ROWID;

CREATE TABLE audited_releases (
  -- Lets a run pass over a release in which nothing has changed.
  source      TEXT NOT NULL,
  release     TEXT NOT NULL,
  fingerprint TEXT NOT NULL,
  PRIMARY KEY (source, release)
) STRICT, WITHOUT ROWID;

CREATE TABLE comparisons (
  -- Each CODATA release against the one before.
  id               INTEGER PRIMARY KEY,
  source           TEXT NOT NULL,
  release          TEXT NOT NULL,
  previous_release TEXT NOT NULL,
  fingerprint      TEXT NOT NULL,
  UNIQUE (source, release)
) STRICT;

CREATE TABLE changes (
  comparison_id INTEGER NOT NULL REFERENCES comparisons ON DELETE CASCADE,
  position      INTEGER NOT NULL,
  kind          TEXT NOT NULL,
  key           TEXT NOT NULL,
  other_key     TEXT NOT NULL,
  old           TEXT NOT NULL,
  new           TEXT NOT NULL,
  size          REAL,
  PRIMARY KEY (comparison_id, position)
) STRICT, WITHOUT ROWID;

CREATE TABLE reports (
  -- How far the audits had come at each report that had something new.
  last_audit_id INTEGER PRIMARY KEY REFERENCES audits,
  reported_at   TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ', 'now'))
) STRICT;

CREATE TABLE downloads (
  -- What a conditional request needs.
  url           TEXT PRIMARY KEY,
  file_id       INTEGER NOT NULL REFERENCES files,
  etag          TEXT NOT NULL,
  last_modified TEXT NOT NULL
) STRICT;

CREATE TABLE fetched_pairs (
  -- NIST's pair pages, kept one by one so that a fetch can be resumed.
  release     TEXT NOT NULL,
  a           TEXT NOT NULL,
  b           TEXT NOT NULL,
  r_text      TEXT NOT NULL,
  url         TEXT NOT NULL,
  page_sha256 TEXT NOT NULL,
  fetched_at  TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ', 'now')),
  PRIMARY KEY (release, a, b)
) STRICT, WITHOUT ROWID;

CREATE VIEW provenance AS
  -- Every revision of every table, and the file that it came from.
  SELECT t.source, t.release, t.name AS table_name, r.number AS revision, r.is_current, r.kind, r.n,
         r.title, r.citation, r.origin, f.sha256, f.loaded_at, r.id AS revision_id, r.file_id
  FROM tables t JOIN revisions r ON r.table_id = t.id JOIN files f ON f.id = r.file_id;

CREATE VIEW current_audits AS
  -- The latest audit of each table's current revision. The views below are made from it.
  SELECT t.source, t.release, t.name AS table_name, r.kind, r.n, r.parent_id, a.*
  FROM tables t
  JOIN revisions r ON r.table_id = t.id AND r.is_current = 1
  JOIN audits a ON a.revision_id = r.id AND a.is_current = 1;

CREATE VIEW audit_summary AS
  -- One row for each matrix. The verdict and the counts are proved; min_eigenvalue is an estimate.
  SELECT source, release, table_name, n, published_digits, verdict, negative AS negative_eigenvalues,
         min_eigenvalue, rounding, threshold_digits, threshold_is_lower_bound,
         zero AS zero_eigenvalues, triples, quadruples, kind, program_version, settings, audited_at
  FROM current_audits WHERE kind <> 'values';

CREATE VIEW negative_cases AS
  -- Small indefinite sets: each table's worst, and each named group under the table it was cut from.
  SELECT a.source, a.release, coalesce(pt.name, a.table_name) AS table_name, c.quantities,
         c.min_eigenvalue, c.rounding, c.size, c.copies, c.witness, a.parent_id IS NOT NULL AS is_group
  FROM current_audits a
  JOIN audit_cases c ON c.audit_id = a.id
  LEFT JOIN revisions p ON p.id = a.parent_id
  LEFT JOIN tables pt ON pt.id = p.table_id;

CREATE VIEW eigenvalues AS
  -- At unit diagonal, ascending from position 1. A zero is exact.
  SELECT a.source, a.release, a.table_name, e.position + 1 AS position, e.value
  FROM current_audits a JOIN audit_eigenvalues e ON e.audit_id = a.id;

CREATE VIEW correlations AS
  -- Each pair in both orders. r_text has the published digits at unit scale, and is NULL for a
  -- covariance. a_via and b_via give the published key where a or b is an alias of it.
  SELECT t.source, t.release, t.name AS table_name, ka.key AS a, kb.key AS b,
         x.value * qa.scale * qb.scale AS r,
         CASE WHEN v.kind = 'covariance' THEN NULL
              WHEN x.printed GLOB '-0.*' AND x.value = 0 THEN '-' || x.exact
              ELSE x.exact END AS r_text,
         x.printed, qa.published_key AS a_published, qb.published_key AS b_published,
         CASE WHEN ka.is_alias THEN qa.published_key END AS a_via,
         CASE WHEN kb.is_alias THEN qb.published_key END AS b_via,
         v.origin,
         nullif(CASE WHEN ka.position < kb.position THEN coalesce(c.mirror_line, c.line) ELSE c.line END, 0) AS line
  FROM tables t
  CROSS JOIN revisions v ON v.table_id = t.id AND v.is_current = 1 AND v.kind IN ('correlation', 'covariance')
  CROSS JOIN keys ka ON ka.revision_id = v.id
  CROSS JOIN quantities qa ON qa.revision_id = v.id AND qa.position = ka.position
  CROSS JOIN keys kb ON kb.revision_id = v.id
  CROSS JOIN quantities qb ON qb.revision_id = v.id AND qb.position = kb.position
  CROSS JOIN cells c ON c.revision_id = v.id
                    AND c.i = max(ka.position, kb.position) AND c.j = min(ka.position, kb.position)
  CROSS JOIN numbers x ON x.revision_id = v.id AND x.id > 0
                      AND x.id = CASE WHEN ka.position < kb.position THEN coalesce(c.mirror, c.number) ELSE c.number END;

CREATE VIEW constants AS
  -- Published values. In CODATA a key has one row to a release: the listing's, once that is loaded.
  -- via gives the constant that a value was taken from, where the key is an alias of it.
  SELECT t.source, t.release, k.key, k.name, q.value, q.value_text, q.uncertainty, q.uncertainty_text, k.unit,
         q.uncertainty_exact IS '0' AS exact, q.is_cut AS cut, CASE WHEN k.is_alias THEN q.key END AS via,
         coalesce(nullif(q.published_key, ''),
                  (SELECT wq.published_key FROM tables wt
                   JOIN revisions wr ON wr.table_id = wt.id AND wr.is_current = 1
                   JOIN keys wk ON wk.revision_id = wr.id AND wk.key = k.key
                   JOIN quantities wq ON wq.revision_id = wr.id AND wq.position = wk.position
                   WHERE wt.source = t.source AND wt.release = t.release AND wt.name = 'full')) AS published_key,
         t.name AS table_name, r.origin, q.line
  FROM tables t
  CROSS JOIN revisions r ON r.table_id = t.id AND r.is_current = 1 AND r.parent_id IS NULL
  CROSS JOIN keys k ON k.revision_id = r.id
  CROSS JOIN quantities q ON q.revision_id = r.id AND q.position = k.position AND q.value_text IS NOT NULL
  WHERE t.source <> 'CODATA' OR t.name = 'listing' OR NOT EXISTS (
    SELECT 1 FROM tables bt
    JOIN revisions br ON br.table_id = bt.id AND br.is_current = 1 AND br.parent_id IS NULL
    JOIN keys bk ON bk.revision_id = br.id AND bk.key = k.key
    JOIN quantities bq ON bq.revision_id = br.id AND bq.position = bk.position AND bq.value_text IS NOT NULL
    WHERE bt.source = t.source AND bt.release = t.release AND (bt.name = 'listing' OR bt.name < t.name));

CREATE VIEW findings AS
  SELECT a.source, a.release, a.table_name, f.code, f.severity, f.quantities, f.message
  FROM current_audits a JOIN audit_findings f ON f.audit_id = a.id;

CREATE VIEW value_thresholds AS
  -- The decimals that each value and its uncertainty need to be rounded safely together.
  SELECT a.source, a.release, a.table_name, h.key, h.decimals, h.significant_digits, h.printed_decimals,
         a.threshold_is_lower_bound AS is_lower_bound
  FROM current_audits a JOIN audit_thresholds h ON h.audit_id = a.id;

CREATE VIEW remedies AS
  -- constaudit's replacement for each indefinite table, which is not the publisher's.
  -- matrix is a JSON array with the rows of its lower triangle.
  SELECT a.source, a.release, a.table_name, a.remedy_method AS method, a.remedy_digits AS digits,
         a.remedy_distance AS distance, a.remedy_largest_change AS largest_change,
         json_extract(j.result, '$.remedy.matrix') AS matrix
  FROM current_audits a JOIN audit_results j ON j.audit_id = a.id WHERE a.remedy_method IS NOT NULL;

CREATE VIEW release_changes AS
  -- size is a value's shift in units of its earlier uncertainty, or the change in r.
  SELECT p.source, p.release, p.previous_release, c.kind, c.key, nullif(c.other_key, '') AS other_key,
         c.old, c.new, c.size
  FROM comparisons p JOIN changes c ON c.comparison_id = p.id;
