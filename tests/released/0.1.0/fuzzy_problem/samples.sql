PRAGMA application_id = 1936217425;
PRAGMA user_version = 1;
CREATE TABLE study (key TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO study VALUES
('method', 'adaptive regression'),
('seed', '2'),
('model', 'Problem'),
('model.function', 'function reserve 4f97010855482b70'),
('model.function.defaults', 'None'),
('model.inputs', 'Inputs'),
('model.inputs.variables', 'dict'),
('model.inputs.variables.strength', 'norm'),
('model.inputs.variables.strength.loc', 'Triangular'),
('model.inputs.variables.strength.loc.alpha.0', '0'),
('model.inputs.variables.strength.loc.alpha.1', '1'),
('model.inputs.variables.strength.loc.lower.0', '300'),
('model.inputs.variables.strength.loc.lower.1', '350'),
('model.inputs.variables.strength.loc.upper.0', '380'),
('model.inputs.variables.strength.loc.upper.1', '350'),
('model.inputs.variables.strength.scale', '35'),
('model.inputs.variables.load', '200'),
('model.inputs.correlation', 'dict');
CREATE TABLE samples (
        sample INTEGER PRIMARY KEY, draw INTEGER NOT NULL, point TEXT NOT NULL,
        value REAL, failure TEXT NOT NULL, seconds REAL NOT NULL, cpu_seconds REAL NOT NULL);
INSERT INTO samples VALUES
(0, 0, '{"strength.loc": 310.86686086589054}', 73.22085714020466, '', 0.003126361999989058, 0.0031264119999998563),
(1, 1, '{"strength.loc": 352.2501955329662}', 162.499060562737, '', 0.0021094150000067202, 0.0021096449999999933),
(2, 2, '{"strength.loc": 379.73740272657125}', 231.59717963023166, '', 0.002052829999968253, 0.002053480000000274),
(3, 3, '{"strength.loc": 304.66832665887193}', 117.49029592154903, '', 0.002042530000039733, 0.0020432619999999346),
(4, 4, '{"strength.loc": 300.397204465093}', 85.5407431198077, '', 0.0021236919999978454, 0.0021246339999998476),
(5, 5, '{"strength.loc": 372.80795845602785}', 162.08454582866102, '', 0.0032361680000008164, 0.003237029999999752),
(6, 6, '{"strength.loc": 365.51554455049165}', 262.75334198801465, '', 0.0032327119999990828, 0.003214036999999781),
(7, 7, '{"strength.loc": 325.6967323036848}', 68.33258389365267, '', 0.0038817490000155885, 0.0038828810000000047),
(8, 8, '{"strength.loc": 332.93430625562905}', 135.91293101270395, '', 0.00205289000001585, 0.0020538509999998844),
(9, 9, '{"strength.loc": 358.5641867044304}', 139.9807911222024, '', 0.0025211570000465144, 0.002522240000000231);
