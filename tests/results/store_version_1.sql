-- A store as version 1 wrote it. Every later gaugectl must open this; never edit it.
PRAGMA application_id = 1195464007;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE blocks (block INTEGER PRIMARY KEY, earliest INTEGER NOT NULL, latest INTEGER NOT NULL);
INSERT INTO "blocks" VALUES(0,1769342100000000,1769342460000000);
CREATE TABLE forwarded (forwarder TEXT PRIMARY KEY, sequence INTEGER NOT NULL) WITHOUT ROWID;
INSERT INTO "forwarded" VALUES('mqtt',2);
CREATE TABLE recipe_texts (sha256 TEXT PRIMARY KEY, text TEXT NOT NULL);
INSERT INTO "recipe_texts" VALUES('cbbc6c0c3b3e4808dbc7403cfcc25bc55561d2f2a2098da05bbc9293f5f54558','version: 1
name: shaft
');
CREATE TABLE results (
        sequence INTEGER PRIMARY KEY AUTOINCREMENT,
        id TEXT NOT NULL UNIQUE,
        recipe TEXT NOT NULL,
        part TEXT NOT NULL,
        verdict INTEGER NOT NULL,
        error TEXT,
        started INTEGER NOT NULL,
        finished INTEGER NOT NULL,
        via TEXT NOT NULL,
        user TEXT NOT NULL,
        masterings TEXT NOT NULL,
        recipe_sha256 TEXT NOT NULL,
        measurements TEXT NOT NULL);
INSERT INTO "results" VALUES(2,'019bf506-5e00-7000-8000-000000000001','shaft','軸-007',3,'Rinse: the device does not answer',1769342399465000,1769342400000000,'opcua','plc','["019bf506-0000-7000-8000-000000000000"]','cbbc6c0c3b3e4808dbc7403cfcc25bc55561d2f2a2098da05bbc9293f5f54558','[{"name":"Diameter","value":12.009,"unit":"mm","verdict":1,"min":11.99,"max":12.01,"zone":2,"nominal":12.0,"warn_min":11.995,"warn_max":12.005,"zones":[1,2],"zone_class":"\u5927","marginal":true,"samples":4,"retried":[12.02,null]},{"name":"Rinse","value":null,"unit":"M\u03a9\u00b7cm","verdict":3,"min":15.0,"error":"the device does not answer"}]');
INSERT INTO "results" VALUES(3,'01a2911f-dcda-74e5-b643-85dd32cb2aae','shaft','',0,'the previous run had not ended',1769342459465000,1769342460000000,'','','[]','cbbc6c0c3b3e4808dbc7403cfcc25bc55561d2f2a2098da05bbc9293f5f54558','[]');
CREATE TABLE set_aside (
        forwarder TEXT NOT NULL, sequence INTEGER NOT NULL, PRIMARY KEY (forwarder, sequence)) WITHOUT ROWID;
INSERT INTO "set_aside" VALUES('mqtt',2);
CREATE TABLE store (id TEXT NOT NULL);
INSERT INTO "store" VALUES('944d0f6cc5354905da811213e20d88e3');
CREATE TABLE tallies (
        recipe TEXT NOT NULL, verdict INTEGER NOT NULL, runs INTEGER NOT NULL,
        PRIMARY KEY (recipe, verdict)) WITHOUT ROWID;
INSERT INTO "tallies" VALUES('shaft',1,1);
INSERT INTO "tallies" VALUES('shaft',3,1);
CREATE INDEX by_part ON results (part);
CREATE INDEX by_recipe ON results (recipe);
CREATE INDEX by_verdict ON results (verdict);
CREATE INDEX by_recipe_and_verdict ON results (recipe, verdict);
CREATE INDEX by_recipe_and_time ON results (recipe, finished);
CREATE TRIGGER widen_block AFTER INSERT ON results BEGIN
        INSERT INTO blocks VALUES (new.sequence / 1024, new.finished, new.finished)
        ON CONFLICT (block) DO UPDATE SET earliest = min(earliest, new.finished), latest = max(latest, new.finished);
    END;
CREATE TRIGGER tally_run AFTER INSERT ON results WHEN new.verdict != 0 OR new.error IS NULL BEGIN
        INSERT INTO tallies VALUES (new.recipe, new.verdict, 1)
        ON CONFLICT (recipe, verdict) DO UPDATE SET runs = runs + 1;
    END;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('results',3);
COMMIT;
