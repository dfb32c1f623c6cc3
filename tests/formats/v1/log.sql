BEGIN TRANSACTION;
CREATE TABLE episodes (
    run TEXT NOT NULL, number INTEGER NOT NULL, start_s REAL NOT NULL, subject TEXT NOT NULL, who TEXT NOT NULL,
    place TEXT NOT NULL, limit_w_m2 REAL NOT NULL, averaging_s REAL NOT NULL, radars TEXT NOT NULL,
    duration_s REAL NOT NULL, closest_m REAL, peak REAL, mean_stopped REAL, mean_turning REAL,
    uncertain INTEGER NOT NULL, finished INTEGER NOT NULL, UNIQUE (run, number));
INSERT INTO "episodes" VALUES('0545fc6de3d1409f',5,0.3077,'lost','lost','top',10.0,1800.0,'main',1.0044,1.0,9.0,0.005022,NULL,1,1);
INSERT INTO "episodes" VALUES('0545fc6de3d1409f',4,0.3077,'guest','guest','top',10.0,1800.0,'main',1.4432,1.5,4.0,3.2071111111111111e-03,NULL,0,0);
INSERT INTO "episodes" VALUES('0545fc6de3d1409f',6,0.3089,'top','someone','top',10.0,1800.0,'main',1.442,1.0,9.0,7.20999999999999852812e-03,NULL,0,0);
CREATE TABLE happenings (
    run TEXT NOT NULL, number INTEGER NOT NULL, start_s REAL NOT NULL, kind TEXT NOT NULL, subject TEXT NOT NULL,
    message TEXT NOT NULL, duration_s REAL, UNIQUE (run, number));
INSERT INTO "happenings" VALUES('0545fc6de3d1409f',1,0.0402,'fault','signalk','Check Signal K: no connection to the server',NULL);
INSERT INTO "happenings" VALUES('0545fc6de3d1409f',2,0.0413,'fault','mqtt.default','Check MQTT broker: no connection',NULL);
INSERT INTO "happenings" VALUES('0545fc6de3d1409f',3,0.25,'fault','tag.lost','Check on lost: no position from tag',NULL);
INSERT INTO "happenings" VALUES('0545fc6de3d1409f',7,1.3101,'acknowledged','guest','Stop radar: guest in beam at top',NULL);
INSERT INTO "happenings" VALUES('0545fc6de3d1409f',8,1.3121,'fault ended','tag.lost','Ended: tag lost at top',NULL);
INSERT INTO "happenings" VALUES('0545fc6de3d1409f',9,1.3125,'test','alarm','TEST ONLY: radar monitor alarm',NULL);
INSERT INTO "happenings" VALUES('0545fc6de3d1409f',10,1.7516,'fault','stopped','Keep clear of the radar: monitoring has stopped',NULL);
CREATE TABLE runs (id TEXT PRIMARY KEY, started_at REAL NOT NULL, alive_s REAL NOT NULL);
INSERT INTO "runs" VALUES('0545fc6de3d1409f',1.79782971020810103412e+09,1.7521);
COMMIT;
PRAGMA user_version = 1;
