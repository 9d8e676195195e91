PRAGMA application_id = 1936217425;
PRAGMA user_version = 1;
CREATE TABLE study (key TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO study VALUES
('method', 'Monte Carlo'),
('seed', '0'),
('model', 'Problem'),
('model.function', 'LinearProblem.in_full'),
('model.function.self', 'LinearProblem'),
('model.function.self.system', 'function system 401493edd51590e4'),
('model.function.self.system.defaults', 'None'),
('model.function.self.margin', 'function reserve 033483cc9a7d3ee6'),
('model.function.self.margin.defaults', 'None'),
('model.function.self.inputs', 'dict'),
('model.function.self.inputs.k_copper', 'distribution with median 310 aedf04ff421f271d'),
('model.function.self.inputs.k_nickel', 'distribution with median 75 10d43f73b4d7e64b'),
('model.function.self.inputs.T_hot', 'distribution with median 900 4dc338fee4fc6790'),
('model.function.self.inputs.h_hot', 'distribution with median 31000 c0658ed88b43203b'),
('model.function.self.inputs.T_out', 'distribution with median 293 e40aa1faf662479f'),
('model.function.self.inputs.h_out', 'distribution with median 6000 ee35abf01d10a28a'),
('model.function.self.inputs.T_cool', 'distribution with median 40 7893dfe70c4dff3c'),
('model.function.self.inputs.h_cool', 'distribution with median 250000 3a8d258b7f80e37c'),
('model.function.self.inputs.T_allowed', 'distribution with median 230 dcac61a074527066'),
('model.function.self.tolerance', '0.001'),
('model.inputs', 'Inputs'),
('model.inputs.variables', 'dict'),
('model.inputs.variables.k_copper', 'distribution with median 310 aedf04ff421f271d'),
('model.inputs.variables.k_nickel', 'distribution with median 75 10d43f73b4d7e64b'),
('model.inputs.variables.T_hot', 'distribution with median 900 4dc338fee4fc6790'),
('model.inputs.variables.h_hot', 'distribution with median 31000 c0658ed88b43203b'),
('model.inputs.variables.T_out', 'distribution with median 293 e40aa1faf662479f'),
('model.inputs.variables.h_out', 'distribution with median 6000 ee35abf01d10a28a'),
('model.inputs.variables.T_cool', 'distribution with median 40 7893dfe70c4dff3c'),
('model.inputs.variables.h_cool', 'distribution with median 250000 3a8d258b7f80e37c'),
('model.inputs.variables.T_allowed', 'distribution with median 230 dcac61a074527066'),
('model.inputs.correlation', 'dict');
CREATE TABLE samples (
        sample INTEGER PRIMARY KEY, draw INTEGER NOT NULL, point TEXT NOT NULL,
        value REAL, failure TEXT NOT NULL, seconds REAL NOT NULL, cpu_seconds REAL NOT NULL);
INSERT INTO samples VALUES
(0, 0, '{}', 32.99707091104227, '', 0.056668259999923976, 0.05666974200000019),
(1, 1, '{}', 36.05779445126532, '', 0.0041736860000582965, 0.0037252740000000006),
(2, 2, '{}', -1.7290587260471852, '', 0.0040036870000221825, 0.0035981679999999017),
(3, 3, '{}', 20.281650876362647, '', 0.0038863170000240643, 0.0035076059999998854);
