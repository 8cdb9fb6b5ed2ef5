-- The product itself. It is built again from these three tables alone.
CREATE TABLE product (revision INTEGER NOT NULL, text TEXT NOT NULL, types TEXT NOT NULL, checksum INTEGER NOT NULL) STRICT;
CREATE TABLE files (name TEXT PRIMARY KEY, content BLOB NOT NULL) STRICT;
CREATE TABLE fired (rule TEXT NOT NULL, fact TEXT NOT NULL) STRICT;

-- What follows from it, for queries.
CREATE TABLE features (name TEXT PRIMARY KEY, type TEXT NOT NULL, view TEXT NOT NULL, position INTEGER NOT NULL, rule TEXT) STRICT;
CREATE TABLE fields (
    feature TEXT NOT NULL, name TEXT NOT NULL, role TEXT NOT NULL, value TEXT NOT NULL, number REAL, formula TEXT,
    PRIMARY KEY (feature, name)
) STRICT;
CREATE TABLE statements (
    kind TEXT NOT NULL, name TEXT NOT NULL, view TEXT NOT NULL, text TEXT NOT NULL, rule TEXT, value TEXT, number REAL
) STRICT;
CREATE VIEW rules AS SELECT name, view, text FROM statements WHERE kind = 'rule';
CREATE TABLE associations (kind TEXT NOT NULL, subject TEXT NOT NULL, ground_kind TEXT NOT NULL, ground TEXT NOT NULL) STRICT;
CREATE TABLE bodies (name TEXT PRIMARY KEY, feature TEXT NOT NULL, position INTEGER NOT NULL, nature TEXT NOT NULL) STRICT;
CREATE TABLE cells (id INTEGER PRIMARY KEY, dim INTEGER NOT NULL, geometry TEXT NOT NULL, measure REAL NOT NULL) STRICT;
CREATE TABLE owners (cell INTEGER NOT NULL, body TEXT NOT NULL, PRIMARY KEY (cell, body)) STRICT, WITHOUT ROWID;
CREATE TABLE boundaries (cell INTEGER NOT NULL, lower INTEGER NOT NULL, PRIMARY KEY (cell, lower)) STRICT, WITHOUT ROWID;
CREATE VIEW material AS SELECT view, cell FROM (
    SELECT view, cell, nature, max(bodies.position)
    FROM cells JOIN owners ON cell = id JOIN bodies ON bodies.name = body JOIN features ON features.name = feature
    WHERE dim = 3 AND nature != 'none' GROUP BY view, cell
) WHERE nature = 'add';

-- The log.
CREATE TABLE changes (
    id INTEGER PRIMARY KEY, time TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ', 'now')),
    author TEXT NOT NULL, message TEXT NOT NULL, base INTEGER NOT NULL,
    status TEXT NOT NULL CHECK (status IN ('committed', 'published', 'accepted', 'rejected')),
    revision INTEGER UNIQUE, judge TEXT, reason TEXT
) STRICT;
CREATE TABLE requests (
    change INTEGER NOT NULL, position INTEGER NOT NULL, verb TEXT NOT NULL, subject TEXT, text TEXT, content BLOB,
    PRIMARY KEY (change, position)
) STRICT;
CREATE TABLE effects (change INTEGER NOT NULL, subject TEXT NOT NULL, effect TEXT NOT NULL, old TEXT, new TEXT) STRICT;
CREATE INDEX effects_by_change ON effects (change);

-- The versions of artifacts and views.
CREATE TABLE versions (
    id INTEGER PRIMARY KEY, artifact TEXT NOT NULL, alternative TEXT NOT NULL, view TEXT NOT NULL,
    baseline INTEGER NOT NULL, revision INTEGER NOT NULL, parent INTEGER, source INTEGER,
    made INTEGER NOT NULL, note TEXT NOT NULL, text TEXT NOT NULL, checksum INTEGER NOT NULL,
    UNIQUE (artifact, alternative, view, baseline, revision)
) STRICT;
CREATE TABLE selected (artifact TEXT PRIMARY KEY, version INTEGER NOT NULL) STRICT;
