-- state.db as version 1 wrote it. Every later gaugectl must open this; never edit it.
PRAGMA user_version = 1;
CREATE TABLE state (key TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO state VALUES('next-run/hourly','{"time": "2026-01-25T13:00:00+00:00", "schedules": "every 3600.0; @daily"}');
INSERT INTO state VALUES('recipe/hourly.yaml','"version: 1\nname: hourly\nframes: {f: {unit: G1, frame: A, axes: 1}}\nschedule: [{every: 1 h}, {cron: ''@daily''}]\nsteps: [{start: f}]\n"');
INSERT INTO state VALUES('recipe/shaft.yaml','"version: 1\nname: shaft\nframes: {f: {unit: G1, frame: A, axes: 1}}\nmastering: {max_parts: 5}\nschedule: {cron: ''@yearly''}\nsteps: [{measure: {D: {frame: f, max: 4 mm}}}]\n"');
INSERT INTO state VALUES('recipe/draft.yaml','""');
INSERT INTO state VALUES('witness/G1','"4d0c0000303000000000000000000000"');
INSERT INTO state VALUES('request/["shaft", "operator", "opcua", "test"]','{"number": 7, "result": "019bf506-5e00-7000-8000-000000000001"}');
INSERT INTO state VALUES('suspended/shaft','true');
INSERT INTO state VALUES('trigger/shaft','{"part": "\u8ef82"}');
INSERT INTO state VALUES('mastering/G1/A','{"result_id": "019bf506-0000-7000-8000-000000000000", "time": 1769342000.0232635, "formula": [1, 0], "parts": 2, "due": "", "holds_datum": true}');
