"""Programs and results as text, pictures and HTML. Only `figures` loads matplotlib."""
