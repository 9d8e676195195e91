PRAGMA application_id = 1936217425;
PRAGMA user_version = 1;
CREATE TABLE study (key TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO study VALUES
('method', 'chosen points'),
('seed', '2'),
('model', 'Problem'),
('model.function', 'function cost 3652f0bd8160afbb'),
('model.function.defaults', 'None'),
('model.inputs', 'Inputs'),
('model.inputs.variables', 'dict'),
('model.inputs.variables.width', '0'),
('model.inputs.correlation', 'dict');
CREATE TABLE samples (
        sample INTEGER PRIMARY KEY, draw INTEGER NOT NULL, point TEXT NOT NULL,
        value REAL, failure TEXT NOT NULL, seconds REAL NOT NULL, cpu_seconds REAL NOT NULL);
INSERT INTO samples VALUES
(0, 0, '{"width": 2.9383164475175265}', 3.757070650716964, '', 2.1390000028986833e-05, 2.0598000000315864e-05),
(1, 0, '{"width": 0.0894828087931408}', 0.8290415554832283, '', 2.3242999986905488e-05, 4.6016000000204116e-05),
(2, 0, '{"width": 1.3142698719065802}', 0.09876555238817832, '', 2.260299999079507e-05, 2.2181999999926205e-05),
(3, 0, '{"width": 1.8680747556835688}', 0.7535537814550878, '', 2.2822999994787097e-05, 2.227099999974058e-05),
(4, 0, '{"width": 0.6742306096266841}', 0.10612569570420187, '', 2.23620000383562e-05, 2.1981999999809432e-05),
(5, 0, '{"width": 1.1999999999999749}', 0.039999999999989946, '', 2.1320000030300434e-05, 2.02990000000014e-05);
