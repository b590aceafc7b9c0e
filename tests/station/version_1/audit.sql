-- audit.db as version 1 wrote it. Every later gaugectl must open this; never edit it.
PRAGMA user_version = 1;
CREATE TABLE entries (
    id INTEGER PRIMARY KEY, pool TEXT NOT NULL, number INTEGER NOT NULL,
    time TEXT NOT NULL, user TEXT NOT NULL, role TEXT NOT NULL, via TEXT NOT NULL, client TEXT NOT NULL,
    action TEXT NOT NULL, target TEXT NOT NULL, outcome TEXT NOT NULL, detail TEXT NOT NULL, count INTEGER NOT NULL,
    UNIQUE (pool, number)
);
INSERT INTO entries VALUES(1,'run:operator',1,'2026-01-25T12:00:00.074Z','operator','operator','handshake','test','run','Recipes.shaft','done','part ''軸2'': pass',1);
