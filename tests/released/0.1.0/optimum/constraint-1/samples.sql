PRAGMA application_id = 1936217425;
PRAGMA user_version = 1;
CREATE TABLE study (key TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO study VALUES
('method', 'chosen points'),
('seed', '2'),
('model', 'Problem'),
('model.function', 'function clearance e98d7cfffb37f323'),
('model.function.defaults', 'None'),
('model.inputs', 'Inputs'),
('model.inputs.variables', 'dict'),
('model.inputs.variables.width', '0'),
('model.inputs.correlation', 'dict');
CREATE TABLE samples (
        sample INTEGER PRIMARY KEY, draw INTEGER NOT NULL, point TEXT NOT NULL,
        value REAL, failure TEXT NOT NULL, seconds REAL NOT NULL, cpu_seconds REAL NOT NULL);
INSERT INTO samples VALUES
(0, 0, '{"width": 2.9383164475175265}', 1.7383164475175266, '', 1.813399995853615e-05, 1.7704000000229314e-05),
(1, 0, '{"width": 0.0894828087931408}', -1.1105171912068592, '', 2.3805000012089295e-05, 2.337300000032627e-05),
(2, 0, '{"width": 1.3142698719065802}', 0.11426987190658022, '', 2.1640999989358534e-05, 2.137999999973772e-05),
(3, 0, '{"width": 1.8680747556835688}', 0.6680747556835689, '', 1.9667999993089325e-05, 1.9405999999833057e-05),
(4, 0, '{"width": 0.6742306096266841}', -0.5257693903733158, '', 2.1379999964210583e-05, 2.0930000000252136e-05),
(5, 0, '{"width": 1.1999999999999749}', -2.5091040356528538e-14, '', 1.897600003530897e-05, 1.8553999999948445e-05);
