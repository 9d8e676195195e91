-- A store as version 0.1 wrote it. Later versions must go on reading it: do not edit.
PRAGMA application_id = 1936217425;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE samples (
        sample INTEGER PRIMARY KEY, draw INTEGER NOT NULL, point TEXT NOT NULL,
        value REAL, failure TEXT NOT NULL, seconds REAL NOT NULL, cpu_seconds REAL NOT NULL);
INSERT INTO "samples" VALUES(0,0,'{"variance": 2.5}',7.73618600480870832747e-01,'',0.5,0.25);
INSERT INTO "samples" VALUES(1,0,'{"variance": 1.0}',4.89279363558276891854e-01,'',0.5,0.25);
INSERT INTO "samples" VALUES(2,0,'{"variance": 1.75}',6.47255758805579839432e-01,'',0.5,0.25);
INSERT INTO "samples" VALUES(3,0,'{"variance": 3.25}',0.882060916667877,'',0.5,0.25);
INSERT INTO "samples" VALUES(4,0,'{"variance": 4.0}',9.78558727116553783709e-01,'',0.5,0.25);
INSERT INTO "samples" VALUES(5,1,'{"variance": 2.5}',-1.84405162563507185602e+00,'',0.5,0.25);
INSERT INTO "samples" VALUES(6,1,'{"variance": 1.0}',-1.16628065198859420803e+00,'',0.5,0.25);
INSERT INTO "samples" VALUES(7,1,'{"variance": 1.75}',NULL,'ValueError: an example',0.5,0.25);
INSERT INTO "samples" VALUES(8,1,'{"variance": 3.25}',-2.1025423461632244404e+00,'',0.5,0.25);
INSERT INTO "samples" VALUES(9,1,'{"variance": 4.0}',-2.33256130397718841607e+00,'',0.5,0.25);
CREATE TABLE study (key TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO "study" VALUES('method','cut-HDMR');
INSERT INTO "study" VALUES('seed','3');
INSERT INTO "study" VALUES('model','Pinned');
INSERT INTO "study" VALUES('model.field','GaussianField');
INSERT INTO "study" VALUES('model.field.axes.0','Axis');
INSERT INTO "study" VALUES('model.field.axes.0.coordinates','array (3, 1) ba34a33f393cedeb');
INSERT INTO "study" VALUES('model.field.axes.0.correlation','SquaredExponential');
INSERT INTO "study" VALUES('model.field.axes.0.correlation.length','2');
INSERT INTO "study" VALUES('model.field.axes.0.nodes','3');
INSERT INTO "study" VALUES('model.field.variance','Triangular');
INSERT INTO "study" VALUES('model.field.variance.alpha.0','0');
INSERT INTO "study" VALUES('model.field.variance.alpha.1','1');
INSERT INTO "study" VALUES('model.field.variance.lower.0','1');
INSERT INTO "study" VALUES('model.field.variance.lower.1','2');
INSERT INTO "study" VALUES('model.field.variance.upper.0','4');
INSERT INTO "study" VALUES('model.field.variance.upper.1','2');
COMMIT;
