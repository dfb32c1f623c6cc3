BEGIN TRANSACTION;
CREATE TABLE episodes (
    run TEXT NOT NULL, number INTEGER NOT NULL, start_s REAL NOT NULL, subject TEXT NOT NULL, who TEXT NOT NULL,
    place TEXT NOT NULL, limit_w_m2 REAL NOT NULL, averaging_s REAL NOT NULL, radars TEXT NOT NULL,
    duration_s REAL NOT NULL, closest_m REAL, peak REAL, mean_stopped REAL, mean_turning REAL,
    uncertain INTEGER NOT NULL, finished INTEGER NOT NULL, local_turning REAL, times INTEGER, local_stopped REAL, assumed TEXT, UNIQUE (run, number));
INSERT INTO "episodes" VALUES('fef61f4a44c2467f',5,840.0,'top','someone','the wheelhouse roof',10.0,1800.0,'main',20.0,1.0,9.0,0.1,NULL,0,1,NULL,1,1.35186298899169693443e-01,NULL);
CREATE TABLE full_runs (id TEXT PRIMARY KEY);
INSERT INTO "full_runs" VALUES('fef61f4a44c2467f');
CREATE TABLE happenings (
    run TEXT NOT NULL, number INTEGER NOT NULL, start_s REAL NOT NULL, kind TEXT NOT NULL, subject TEXT NOT NULL,
    message TEXT NOT NULL, duration_s REAL, UNIQUE (run, number));
INSERT INTO "happenings" VALUES('fef61f4a44c2467f',4,840.0,'marked','top','Marked top occupied',NULL);
INSERT INTO "happenings" VALUES('fef61f4a44c2467f',6,860.0,'marked','top','Marked top clear',NULL);
CREATE TABLE runs (id TEXT PRIMARY KEY, started_at REAL NOT NULL, alive_s REAL NOT NULL);
INSERT INTO "runs" VALUES('fef61f4a44c2467f',1780272000.0,860.0);
CREATE TABLE settings (snapshot TEXT NOT NULL);
INSERT INTO "settings" VALUES('{"boat": ["the boat", {"exposure limits": "icnirp (10 and 50 W/m\u00b2)", "Signal K server": "ws://localhost:3000"}], "radars.main": ["main radar", {"position.forward": 0.0, "position.starboard": 0.0, "position.up": 4.1, "safe_distance.at_10": 3.0, "vertical_beamwidth_assumed": false, "assume_turning": false, "sidelobe_db": 13.0, "state": "(path radar.state)", "interlock": "never", "remind_when_moored": false, "public_m": 3.0, "crew_m": 1.34}], "zones.top": ["the zone the wheelhouse roof", {"box.forward": [1.0, 3.0], "box.starboard": [-1.0, 1.0], "box.up": [3.0, 5.0], "guessed": false, "keep_out": false, "hold_s": 30}]}');
CREATE TABLE spans (
    run TEXT NOT NULL, number INTEGER NOT NULL, start_s REAL NOT NULL, kind TEXT NOT NULL, subject TEXT NOT NULL,
    message TEXT NOT NULL, duration_s REAL, who TEXT, place TEXT, uncertain INTEGER, finished INTEGER,
    times INTEGER, changes TEXT, UNIQUE (run, number));
INSERT INTO "spans" VALUES('fef61f4a44c2467f',2,0.0,'job','top','Main radar was reported to be in standby. They ended it themselves.',240.0,'=Ann <i>','the wheelhouse roof',0,1,1,NULL);
INSERT INTO "spans" VALUES('fef61f4a44c2467f',7,860.0,'configuration','','',NULL,NULL,NULL,NULL,NULL,NULL,'[["main radar", {"position.up": 4.0}, {"position.up": 4.1}]]');
INSERT INTO "spans" VALUES('fef61f4a44c2467f',3,240.0,'transmit','main','Main radar transmitted',620.0,NULL,NULL,0,0,1,NULL);
COMMIT;
PRAGMA user_version = 1;
