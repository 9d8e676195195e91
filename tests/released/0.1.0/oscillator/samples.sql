PRAGMA application_id = 1936217425;
PRAGMA user_version = 1;
CREATE TABLE study (key TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO study VALUES
('method', 'chosen points'),
('seed', '0'),
('model', 'Problem'),
('model.function', 'function acceleration 89ceff16a27fa321'),
('model.function.LENGTH', '10'),
('model.function.MASS', '1000'),
('model.function.RELEASE', '0.01'),
('model.function.TIMES', 'array (501,) deea82537a890ac5'),
('model.function.defaults', 'None'),
('model.inputs', 'Inputs'),
('model.inputs.variables', 'dict'),
('model.inputs.variables.EI', '0'),
('model.inputs.correlation', 'dict');
CREATE TABLE samples (
        sample INTEGER PRIMARY KEY, draw INTEGER NOT NULL, point TEXT NOT NULL,
        value REAL, failure TEXT NOT NULL, seconds REAL NOT NULL, cpu_seconds REAL NOT NULL);
