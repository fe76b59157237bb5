-- CODATA's adjustments, as constaudit has redone them. The data are model-transcribed from the reports, and
-- all that is fitted is constaudit's own.

CREATE TABLE redone_fits (
  id                 INTEGER PRIMARY KEY,
  name               TEXT NOT NULL UNIQUE,
  release            TEXT NOT NULL,
  title              TEXT NOT NULL,
  citation           TEXT NOT NULL,
  chi_squared        REAL NOT NULL,
  degrees_of_freedom INTEGER NOT NULL,
  digest             TEXT NOT NULL  -- of the built-in files that it was stored from
) STRICT;

CREATE TABLE redone_data (
  fit_id           INTEGER NOT NULL REFERENCES redone_fits,
  label            TEXT NOT NULL,
  group_name       TEXT NOT NULL,
  description      TEXT NOT NULL,
  measured_by      TEXT NOT NULL,
  value            REAL NOT NULL,
  value_text       TEXT NOT NULL,
  uncertainty      REAL NOT NULL,  -- before the expansion
  unit             TEXT NOT NULL,
  expansion        REAL NOT NULL,
  fitted_text      TEXT NOT NULL,
  residual         REAL NOT NULL,
  self_sensitivity REAL NOT NULL,
  PRIMARY KEY (fit_id, label)
) STRICT, WITHOUT ROWID;

CREATE TABLE redone_unknowns (
  fit_id       INTEGER NOT NULL REFERENCES redone_fits,
  key          TEXT NOT NULL,
  name         TEXT NOT NULL,
  value        REAL NOT NULL,
  value_text   TEXT NOT NULL,
  uncertainty  REAL NOT NULL,
  unit         TEXT NOT NULL,
  is_auxiliary INTEGER NOT NULL CHECK (is_auxiliary IN (0, 1)),
  PRIMARY KEY (fit_id, key)
) STRICT, WITHOUT ROWID;

CREATE TABLE redone_shares (
  -- A datum's share of an unknown's variance, where that is 0.1% or more.
  fit_id INTEGER NOT NULL,
  key    TEXT NOT NULL,
  label  TEXT NOT NULL,
  share  REAL NOT NULL,
  PRIMARY KEY (fit_id, key, label),
  FOREIGN KEY (fit_id, key) REFERENCES redone_unknowns,
  FOREIGN KEY (fit_id, label) REFERENCES redone_data
) STRICT, WITHOUT ROWID;

CREATE VIEW adjustments AS
  SELECT 'CODATA' AS source, f.release, f.name AS adjustment,
         (SELECT count(*) FROM redone_data WHERE fit_id = f.id) AS data,
         (SELECT count(*) FROM redone_unknowns WHERE fit_id = f.id) AS unknowns,
         f.chi_squared, f.degrees_of_freedom, f.title, f.citation
  FROM redone_fits f;

CREATE VIEW adjustment_inputs AS
  SELECT 'CODATA' AS source, f.release, f.name AS adjustment, d.label, d.description, d.measured_by, d.group_name,
         d.value, d.value_text, d.uncertainty, d.unit, d.expansion, d.fitted_text, d.residual, d.self_sensitivity
  FROM redone_fits f JOIN redone_data d ON d.fit_id = f.id;

CREATE VIEW adjustment_results AS
  SELECT 'CODATA' AS source, f.release, f.name AS adjustment, u.key, u.name, u.value, u.value_text, u.uncertainty,
         u.unit, u.is_auxiliary
  FROM redone_fits f JOIN redone_unknowns u ON u.fit_id = f.id;

CREATE VIEW adjustment_shares AS
  SELECT 'CODATA' AS source, f.release, f.name AS adjustment, s.key, s.label, s.share, d.description, d.measured_by
  FROM redone_fits f
  JOIN redone_shares s ON s.fit_id = f.id
  JOIN redone_data d ON d.fit_id = f.id AND d.label = s.label;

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
