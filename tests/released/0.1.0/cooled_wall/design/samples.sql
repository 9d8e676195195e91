PRAGMA application_id = 1936217425;
PRAGMA user_version = 1;
CREATE TABLE study (key TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO study VALUES
('method', 'chosen points'),
('seed', '0'),
('model', 'Problem'),
('model.function', 'function temperatures e0654dff546aa877'),
('model.function.defaults', 'None'),
('model.inputs', 'Inputs'),
('model.inputs.variables', 'dict'),
('model.inputs.variables.k_copper', '0'),
('model.inputs.variables.k_nickel', '0'),
('model.inputs.variables.T_hot', '0'),
('model.inputs.variables.h_hot', '0'),
('model.inputs.variables.T_out', '0'),
('model.inputs.variables.h_out', '0'),
('model.inputs.variables.T_cool', '0'),
('model.inputs.variables.h_cool', '0'),
('model.inputs.correlation', 'dict');
CREATE TABLE samples (
        sample INTEGER PRIMARY KEY, draw INTEGER NOT NULL, point TEXT NOT NULL,
        value REAL, failure TEXT NOT NULL, seconds REAL NOT NULL, cpu_seconds REAL NOT NULL);
