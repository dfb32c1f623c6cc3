BEGIN TRANSACTION;
CREATE TABLE episodes (
    run TEXT NOT NULL, number INTEGER NOT NULL, start_s REAL NOT NULL, subject TEXT NOT NULL, who TEXT NOT NULL,
    place TEXT NOT NULL, limit_w_m2 REAL NOT NULL, averaging_s REAL NOT NULL, radars TEXT NOT NULL,
    duration_s REAL NOT NULL, closest_m REAL, peak REAL, mean_stopped REAL, mean_turning REAL,
    uncertain INTEGER NOT NULL, finished INTEGER NOT NULL, local_stopped REAL, local_turning REAL, assumed TEXT, UNIQUE (run, number));
INSERT INTO "episodes" VALUES('a',1,0.0,'guest','guest','main radar',10.0,1800.0,'main',60.0,2.0,1.54664531010532719785e+01,5.15548436701775747437e-01,3.79954438658766527683e-03,0,1,6.96950850609658778544e-01,5.13646343125902671983e-03,'main: This zone is a cautious estimate, and the real one is probably smaller. It assumes a solid-state dome, with a peak power of 50 W, a duty cycle of 0.2, an antenna 0.61 m long, a horizontal beamwidth of 2.7°, a vertical beamwidth of 20° and a frequency of 9.41 GHz. The handbook''s distance to 10 W/m² would replace it.');
CREATE TABLE happenings (
    run TEXT NOT NULL, number INTEGER NOT NULL, start_s REAL NOT NULL, kind TEXT NOT NULL, subject TEXT NOT NULL,
    message TEXT NOT NULL, duration_s REAL, UNIQUE (run, number));
CREATE TABLE runs (id TEXT PRIMARY KEY, started_at REAL NOT NULL, alive_s REAL NOT NULL);
INSERT INTO "runs" VALUES('a',1780315200.0,60.0);
COMMIT;
PRAGMA user_version = 1;
